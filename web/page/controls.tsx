// Form controls, each with its label.

import type { JSX } from "preact";
import { useId } from "preact/hooks";

interface Control<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

/** Each option is a value with its title. */
export function Choice<Value extends string>(
  props: Control<Value> & { options: readonly (readonly [Value, string])[] },
): JSX.Element {
  const id = useId();
  return (
    <span class="control">
      <label for={id}>{props.label}</label>
      <select
        id={id}
        value={props.value}
        onChange={(event) => props.onChange(event.currentTarget.value as Value)}
      >
        {props.options.map(([value, title]) => (
          <option key={value} value={value}>
            {title}
          </option>
        ))}
      </select>
    </span>
  );
}

export function Field(props: Control<string> & { hint: string }): JSX.Element {
  return (
    <label class="control">
      {props.label}
      <input
        type="text"
        spellcheck={false}
        autocapitalize="off"
        maxLength={1000}
        placeholder={props.hint}
        value={props.value}
        onInput={(event) => props.onChange(event.currentTarget.value)}
      />
    </label>
  );
}

export function Switch(props: Control<boolean>): JSX.Element {
  return (
    <label class="control">
      <input
        type="checkbox"
        checked={props.value}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.label}
    </label>
  );
}
