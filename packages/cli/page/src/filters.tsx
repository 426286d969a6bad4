import type { JSX, TargetedEvent, TargetedKeyboardEvent } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { filtersOf, go, NO_FILTERS } from './address.js';
import { useKeys } from './keys.js';
import { Link } from './parts.js';

type Field = [name: string, label: string, example: string];

const USUAL: Field[] = [
  ['q', 'Search', 'any text  ( / )'],
  ['status', 'Status', '5xx, 404'],
  ['route', 'Route', '/orders/*'],
];
const MORE: Field[] = [
  ['level', 'Level', 'warn'],
  ['slow', 'Slower than', '250ms'],
  ['operation', 'Operation', 'GetUser'],
  ['user', 'User', 'id'],
  ['tenant', 'Tenant', 'id'],
  ['where', 'Field', 'name=value'],
  ['since', 'Since', '15m, 14:30'],
  ['until', 'Until', '14:45'],
];
const TYPING_MS = 300;
/** Between the values of a filter that is given more than once. */
const OR = ' | ';

export function Filters({ address }: { address: URLSearchParams }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  useKeys({ '/': () => document.querySelector<HTMLElement>('[name=q]')?.focus() });
  const more = MORE.filter(([name]) => isOpen || address.has(name));
  return (
    <div class="filters" role="search">
      {[...USUAL, ...more].map((field) => (
        <Input key={field[0]} field={field} value={address.getAll(field[0]).join(OR)} />
      ))}
      <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {isOpen ? 'Fewer filters' : 'More filters'}
      </button>
      {filtersOf(address) !== '' && <Link to={NO_FILTERS}>Clear</Link>}
    </div>
  );
}

function Input({
  field: [name, label, example],
  value,
}: {
  field: Field;
  value: string;
}): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const timer = useRef(0);
  useEffect(() => () => clearTimeout(timer.current), []);

  function apply(text: string): void {
    clearTimeout(timer.current);
    go(
      { [name]: name === 'q' ? text : text.split(OR) },
      value === '' ? 'pushState' : 'replaceState',
    );
    setTyped(undefined);
  }
  function onInput({ currentTarget }: TargetedEvent<HTMLInputElement>): void {
    setTyped(currentTarget.value);
    clearTimeout(timer.current);
    timer.current = window.setTimeout(apply, TYPING_MS, currentTarget.value);
  }
  function onKeyDown({ key, currentTarget }: TargetedKeyboardEvent<HTMLInputElement>): void {
    if (key === 'Enter') apply(currentTarget.value);
    if (key === 'Escape') currentTarget.blur();
  }
  return (
    <label class={`filter ${name}`}>
      <span>{label}</span>
      <input
        name={name}
        value={typed ?? value}
        placeholder={example}
        autocomplete="off"
        spellcheck={false}
        {...{ onInput, onKeyDown }}
      />
    </label>
  );
}
