import type { JSX } from "preact";
import { Choice } from "../controls";
import { Answer } from "../evidence/answer";
import { useInquiry } from "../library/inquiry";
import type { PanelProps } from "./panel";

export function Conflicts({ workspace, change }: PanelProps): JSX.Element {
  const { first, parser } = workspace;
  const words = parser === "" ? "conflicts" : `conflicts --parser ${parser}`;
  const inquiry = useInquiry({ task: "ask", source: first, words });
  return (
    <>
      <div class="controls">
        <h2>Does its parser have conflicts?</h2>
        <Choice
          label="Parser"
          value={parser}
          options={[
            ["", "Default"],
            ["ll1", "LL(1)"],
            ["lr0", "LR(0)"],
            ["slr", "SLR(1)"],
            ["lalr", "LALR(1)"],
            ["ielr", "IELR(1)"],
            ["lr1", "LR(1)"],
          ]}
          onChange={(parser) => change({ parser })}
        />
      </div>
      <Answer inquiry={inquiry} hoped="no" />
    </>
  );
}
