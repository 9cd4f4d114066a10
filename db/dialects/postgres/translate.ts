// Migrations and clients are written in the SQL that MySQL and SQLite share. PostgreSQL spells a little of it otherwise.

const JSON_EXTRACT = /'[^']*'|\bJSON_EXTRACT\(([\w.{}`]+), *('[^']*'|\?)\)( *\+ *0\b)?/gi;
/** JSON may hold NUL and half a surrogate pair, but `jsonb` may not. */
const UNSTORABLE = String.raw`E'\\\\u(0000|d[89a-f]..)', E'\\\\ufffd', 'g'`;

/** A name that belongs to a table, or replaces one, takes no schema. */
const BARE_NAME =
  /'[^']*'|\b(CREATE (?:UNIQUE )?INDEX(?: CONCURRENTLY)?(?: IF NOT EXISTS)?|RENAME TO|CONSTRAINT|TRIGGER(?: IF EXISTS)?)\s+\{(\w+)\}/gi;
const SPELLING = /'[^']*'|"[^"]*"|\{[\w., ]+\}|`([^`]*)`|\b(IFNULL(?=\()|AS CHAR(?=\)))/gi;
const CAMEL_CASE = /'[^']*'|"[^"]*"|\{[\w., ]+\}|\b([a-z][a-z\d_]*[A-Z]\w*)/g;

/** Works on the text before its values are put in. */
export function translate(text: string): string {
  return (
    text
      .replace(JSON_EXTRACT, (token, json?: string, path?: string, asNumber?: string) => {
        if (!json) return token;
        const value = `jsonb_path_query_first(regexp_replace(${json}, ${UNSTORABLE})::jsonb, ${path}) #>> '{}'`;
        return `(${value})${asNumber ? '::numeric' : ''}`;
      })
      .replace(BARE_NAME, (token, before?: string, name?: string) => (before ? `${before} {bare ${name}}` : token))
      .replace(SPELLING, (token, name?: string, words?: string) => {
        if (words) return words.includes(' ') ? 'AS TEXT' : 'COALESCE';
        return name ? `"${name}"` : token;
      })
      // Unquoted, it would be folded to lower case, and name neither the column nor the field of the result.
      .replace(CAMEL_CASE, (token, name?: string) => (name ? `"${name}"` : token))
  );
}
