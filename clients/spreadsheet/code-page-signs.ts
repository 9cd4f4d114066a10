const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'u');

/** What text in another code page looks like when it is read as Windows-1252, and Western text does not. */
export const OTHER_CODE_PAGE = anyOf(
  // Arabic, Cyrillic, Greek and East Asian: a long run of different special characters, a word of nothing but
  // accented letters, katakana, an unassigned byte.
  /([\xa1-\uffff])(?!\1{3})[\xa1-\uffff]{3}|(?<![a-zA-Z])[\xc0-\xff]{3}(?![a-zA-Z])|ƒ.ƒ|\ufffd/u,
  // Mac Roman, DOS and Central European: a capital or a symbol in a word, as in JosŽ, MŸller, Jos‚, S¿ren and Micha³.
  /[a-z][ŠŒŽŸ]|[A-Z][ŠŒŽŸ][a-z]|[a-zA-Z]Õ[A-Z]?[a-z]/u,
  /[a-zA-Z][‡ˆ‰˜ƒ‚]|[‡ˆ‰˜ƒ£¯][a-z]{2}|[a-z]{3}³/u,
  /[a-zA-Z][„†‹›•™“”¿¡§¾³¹¤¢¥±][a-zà-ÿ]|[a-z]{3}§/u,
  // Mac Roman letters that fall on common signs: Zo‘, Garc’a, Mu–oz, L—pez, Bjšrn, Raœl and çlvaro.
  /[a-z]‘(l|lle)?(?![a-zA-Z])|[a-z][b-df-hl-np-tv]’(as?|o|n|nez|guez|rez)(?![\p{L}’])|D’az\b/u,
  /[aeiou]–[aeiou]|\b[GHJ-Z]—[a-z]|[a-z]—n(?!\p{L})/u,
  /[b-df-hj-np-tv-z]š[b-dfghlmnrsz]|[GHJKLM]š[hlnrs]|aœ|œs\b|(?<!\p{L})ç[ln]/u,
);

/** The small accented letters of Windows-1252, on whose bytes Mac Roman and DOS have next to none. */
export const WESTERN_LETTER = /[à-öø-ÿ]/;
