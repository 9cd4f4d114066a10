import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { setQuery, useLocation } from '../data/location.js';
import { TextField } from './fields.js';

/** Puts what is typed in the address as `search`, once the typing pauses. */
export function SearchField({ placeholder }: { placeholder: string }): VNode {
  const { search = '' } = useLocation().query;
  const [typed, setTyped] = useState(search);
  useEffect(() => setTyped(search), [search]);
  useEffect(() => {
    const timer = setTimeout(() => typed !== search && setQuery({ search: typed }), 250);
    return () => clearTimeout(timer);
  }, [typed]);
  return <TextField label="Search" type="search" placeholder={placeholder} value={typed} onChange={setTyped} />;
}
