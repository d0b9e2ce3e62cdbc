import type { Text } from "@codemirror/state";
import type { JSX } from "preact";
import { useContext, useState } from "preact/hooks";
import { rangeOfName } from "../editor/positions";
import { clipped } from "../evidence/excerpt";
import { Assumptions, Rest } from "../evidence/prose";
import { Result } from "../evidence/result";
import { Targets } from "../evidence/texts";
import { useInquiry } from "../library/inquiry";
import type { Fact, Row } from "../library/protocol";
import { programIn } from "../state/files";
import type { PanelProps } from "./panel";

const MOST_ROWS = 500;
const MOST_MEMBERS = 8;

const OF_THE_WHOLE = [
  ["start", "Start"],
  ["empty", "Empty"],
  ["finite", "Finite"],
  ["deadlock", "Can deadlock"],
  ["terminates", "Terminates"],
  ["bounded", "Bounded"],
  ["safe", "Safe"],
  ["live", "Live"],
  ["classes", "Classes"],
] as const;

/** Each list of rows, with what a row is of, and its columns. */
const TABLES = [
  ["variables", "Rule", ["nullable", "first", "follow", "shortest", "longest", "useful"]],
  ["processes", "Process", ["reachable", "bounded", "norm"]],
  ["actions", "Action", ["liveness"]],
  ["places", "Place", ["tokens", "bounded"]],
  ["transitions", "Transition", ["liveness"]],
] as const;

const LIVENESS = [
  "dead",
  "can happen",
  "can repeat",
  "can repeat for ever",
  "live",
  "on every run",
];

export function Facts({ workspace }: PanelProps): JSX.Element {
  const inquiry = useInquiry({ task: "facts", source: workspace.first });
  return (
    <Result inquiry={inquiry}>
      {(facts) => (
        <>
          <dl class="facts">
            {OF_THE_WHOLE.map(([key, title]) => {
              const fact = facts[key];
              if (fact === undefined || (Array.isArray(fact) && fact.length === 0)) return null;
              return (
                <div key={key}>
                  <dt>{title}</dt>
                  <dd>{Array.isArray(fact) ? clipped(fact.join(", "), 200) : spelt(key, fact)}</dd>
                </div>
              );
            })}
          </dl>
          {TABLES.map(([key, title, columns]) => (
            <Table
              key={key}
              {...{ title, columns }}
              rows={facts[key] ?? []}
              file={workspace.first.name}
            />
          ))}
          <Assumptions all={facts.assumptions} />
        </>
      )}
    </Result>
  );
}

interface TableProps {
  title: string;
  columns: readonly string[];
  rows: Row[];
  file: string;
}

function Table({ title, columns, rows, file }: TableProps): JSX.Element | null {
  const target = useContext(Targets).get(file);
  if (rows.length === 0) return null;
  const known = columns.filter((column) => rows.some((row) => column in row));
  const select = ({ name, line }: Row) =>
    target?.select(rangeOfName(target.text, lineOfProgram(target.text) ?? line, name));
  return (
    <div class="scroller">
      <table>
        <thead>
          <tr>
            {[title, ...known].map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, MOST_ROWS).map((row, index) => (
            <tr key={index}>
              <th scope="row">
                <button type="button" class="link" onClick={() => select(row)}>
                  {clipped(row.name, 40)}
                </button>
              </th>
              {known.map((column) => (
                <Cell key={column} column={column} fact={row[column] ?? null} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <Rest shown={MOST_ROWS} total={rows.length} />
    </div>
  );
}

/** The rows of a CAAL project count the lines of its program, which all stand on one of the text. */
function lineOfProgram(text: Text): number | undefined {
  const json = text.toString();
  if (programIn(json) === undefined) return undefined;
  return text.lineAt(Math.max(json.search(/"ccs"\s*:/), 0)).number;
}

/** A large set opens on request, so that its row stays low. */
function Cell({ column, fact }: { column: string; fact: Fact }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  if (!Array.isArray(fact)) return <td>{spelt(column, fact)}</td>;
  const hidden = fact.length - MOST_MEMBERS;
  return (
    <td class="set">
      {(isOpen ? fact : fact.slice(0, MOST_MEMBERS)).join(" ")}{" "}
      {hidden > 0 && (
        <button type="button" class="link" onClick={() => setOpen(!isOpen)}>
          {isOpen ? "fewer" : `${hidden} more`}
        </button>
      )}
    </td>
  );
}

function spelt(column: string, fact: Exclude<Fact, string[]>): string {
  if (fact === null) {
    return ["shortest", "longest", "norm", "first", "follow"].includes(column) ? "–" : "unknown";
  }
  if (typeof fact === "boolean") return fact ? "yes" : "no";
  if (typeof fact === "number") return LIVENESS[fact] ?? String(fact);
  return fact === "unbounded" ? "∞" : clipped(fact, 40);
}
