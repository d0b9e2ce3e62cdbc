import type { FunctionComponent, JSX } from "preact";
import type { Kind } from "../formats";
import { replyOf } from "../library/inquiry";
import type { PanelName } from "../state/workspace";
import { Ambiguity } from "./ambiguity";
import { Compare } from "./compare";
import { Conflicts } from "./conflicts";
import { Facts } from "./facts";
import type { PanelProps } from "./panel";
import { Problems } from "./problems";
import { Questions } from "./questions";
import { Stepper } from "./run";
import { Samples } from "./samples";
import { Try } from "./try";

const PANELS: Record<PanelName, { title: string; Panel: FunctionComponent<PanelProps> }> = {
  problems: { title: "Problems", Panel: Problems },
  facts: { title: "Facts", Panel: Facts },
  try: { title: "Try a text", Panel: Try },
  samples: { title: "Samples", Panel: Samples },
  conflicts: { title: "Conflicts", Panel: Conflicts },
  ambiguity: { title: "Ambiguity", Panel: Ambiguity },
  questions: { title: "Questions", Panel: Questions },
  run: { title: "Picture and run", Panel: Stepper },
  compare: { title: "Compare", Panel: Compare },
};

const OF_SYSTEMS: PanelName[] = ["problems", "facts", "questions", "run", "compare"];

const FITTING: Record<Kind, PanelName[]> = {
  grammar: [
    "problems",
    "facts",
    "try",
    "samples",
    "conflicts",
    "ambiguity",
    "questions",
    "compare",
  ],
  commutative: OF_SYSTEMS,
  process: OF_SYSTEMS,
  net: OF_SYSTEMS,
};

/** The panel that is shown: the chosen one, if it fits the document. */
export function panelShown(chosen: PanelName, kind: Kind | undefined): PanelName {
  return kind && FITTING[kind].includes(chosen) ? chosen : "problems";
}

/** The panels that fit the document. One whose kind is not known has only its problems. */
export function Tabs(props: Omit<PanelProps, "kind"> & { kind: Kind | undefined }): JSX.Element {
  const { workspace, change, kind, checking } = props;
  const names = kind ? FITTING[kind] : (["problems"] as const);
  const shown = panelShown(workspace.panel, kind);
  const { Panel } = PANELS[shown];
  const checked = replyOf(checking.inquiry);

  const move = (event: KeyboardEvent, index: number) => {
    const moves: Record<string, number> = {
      ArrowLeft: index - 1,
      ArrowRight: index + 1,
      Home: 0,
      End: -1,
    };
    const to = moves[event.key];
    const panel = to === undefined ? undefined : names.at(to % names.length);
    if (panel === undefined) return;
    event.preventDefault();
    change({ panel });
    document.getElementById(`tab-${panel}`)?.focus();
  };

  return (
    <section class="pane results" aria-label="Results">
      <div class="tabs" role="tablist">
        {names.map((name, index) => (
          <button
            key={name}
            id={`tab-${name}`}
            type="button"
            role="tab"
            aria-selected={name === shown}
            aria-controls="panel"
            tabIndex={name === shown ? 0 : -1}
            onClick={() => change({ panel: name })}
            onKeyDown={(event) => move(event, index)}
          >
            {PANELS[name].title}
            {name === "problems" && checked?.diagnostics[0] && (
              <span class={`count ${checked.diagnostics[0].severity}`}>{checked.total}</span>
            )}
          </button>
        ))}
      </div>
      <div
        id="panel"
        class="panel"
        role="tabpanel"
        tabIndex={-1}
        aria-labelledby={`tab-${shown}`}
        key={shown}
      >
        {workspace.first.text.trim() === "" ? (
          <p class="invitation">There is no text yet. Type one, open a file, or pick an example.</p>
        ) : (
          <Panel {...props} kind={kind ?? "grammar"} />
        )}
      </div>
    </section>
  );
}
