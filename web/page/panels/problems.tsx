import type { JSX } from "preact";
import { Diagnostics, Refusal } from "../evidence/diagnostics";
import { Rest } from "../evidence/prose";
import { Result } from "../evidence/result";
import type { PanelProps } from "./panel";

export function Problems({ checking }: PanelProps): JSX.Element {
  return (
    <Result inquiry={checking.inquiry}>
      {({ diagnostics, total, failure }) => (
        <>
          {failure && <Refusal failure={failure} />}
          {!failure && total === 0 && (
            <article class="card good">
              <h3>
                <span class="badge">clean</span>
                <span class="headline">No lint finds a fault.</span>
              </h3>
            </article>
          )}
          <Diagnostics all={diagnostics} />
          <Rest shown={diagnostics.length} total={total} />
          <p class="quiet">
            The text is checked as you type. Click a line of evidence to select it, or point at a
            name in the editor to see what is known of it.
          </p>
        </>
      )}
    </Result>
  );
}
