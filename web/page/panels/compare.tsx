import type { JSX } from "preact";
import { useContext } from "preact/hooks";
import { Choice, Field, Switch } from "../controls";
import { Answer } from "../evidence/answer";
import { Targets } from "../evidence/texts";
import type { Kind } from "../formats";
import { useInquiry } from "../library/inquiry";
import { otherSource } from "../state/workspace";
import type { PanelProps } from "./panel";

type Senses = readonly [readonly [string, string], ...(readonly [string, string])[]];

const OF_SYSTEMS: Senses = [
  ["bisimulation", "Bisimulation"],
  ["weak-bisimulation", "Weak bisimulation"],
  ["branching", "Branching bisimulation"],
  ["simulation", "Simulation"],
  ["traces", "Traces"],
  ["weak-traces", "Weak traces"],
  ["counts", "Reachable states"],
];

/** The first of each is the default. */
const SENSES: Record<Kind, Senses> = {
  grammar: [
    ["language", "Language"],
    ["counts", "Counts of terminals"],
  ],
  commutative: [["counts", "Counts of terminals"]],
  process: OF_SYSTEMS,
  net: OF_SYSTEMS,
};

export function Compare({ workspace, change, kind }: PanelProps): JSX.Element {
  const { first, against, otherStart, within } = workspace;
  const [by] = SENSES[kind].find(([name]) => name === workspace.by) ?? SENSES[kind][0];
  const other = otherSource(workspace);
  const isReady = (against === "start" ? otherStart : other.text).trim() !== "";
  const inquiry = useInquiry(
    isReady ? { task: "compare", source: first, other, by, within } : undefined,
  );
  const second = useContext(Targets).get(other.name);
  const copy = () => {
    second?.replace?.({ from: 0, to: second.text.length }, first.text);
    change({ second: first });
  };
  return (
    <>
      <div class="controls">
        <Choice
          label="With"
          value={against}
          options={[
            ["text", "A second text"],
            ["start", "Another start in this text"],
          ]}
          onChange={(against) => change({ against })}
        />
        {against === "start" && (
          <Field
            label="Other start"
            hint="a name"
            value={otherStart}
            onChange={(otherStart) => change({ otherStart })}
          />
        )}
        <Choice label="By" value={by} options={SENSES[kind]} onChange={(by) => change({ by })} />
        <Switch
          label="Only whether the first is within the second"
          value={within}
          onChange={(within) => change({ within })}
        />
      </div>
      {!isReady && against === "text" && (
        <div class="invitation">
          <p>Put a text in the second editor. To see what a change does, start from a copy.</p>
          <button type="button" class="primary" onClick={copy}>
            Copy the first text
          </button>
        </div>
      )}
      <Answer inquiry={inquiry} hoped="yes" change={kind === "grammar" ? undefined : change} />
    </>
  );
}
