import type { JSX } from "preact";
import { Answer } from "../evidence/answer";
import { Tree } from "../evidence/tree";
import { useInquiry } from "../library/inquiry";
import type { PanelProps } from "./panel";

export function Ambiguity({ workspace }: PanelProps): JSX.Element {
  const inquiry = useInquiry({ task: "ask", source: workspace.first, words: "ambiguous" });
  return (
    <>
      <div class="controls">
        <h2>Does some sentence have two trees?</h2>
      </div>
      <Answer inquiry={inquiry} hoped="no">
        {({ record: { evidence } }) =>
          evidence.trees && (
            <>
              <Tree caption="One tree" nodes={evidence.trees[0]} rival={evidence.trees[1]} />
              <Tree caption="The other" nodes={evidence.trees[1]} rival={evidence.trees[0]} />
            </>
          )
        }
      </Answer>
    </>
  );
}
