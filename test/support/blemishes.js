/**
 * Runs in the page, in any browser. Returns what a reader would trip over: a problem, a hidden
 * column, a cut label, a raw heading, a flag or a piece of YAML, and a warning that stands twice.
 */
export function blemishesOfPage() {
  const all = (selector) =>
    [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility());
  const short = (element) => element.textContent.trim().slice(0, 300);
  const isCut = (element) => element.scrollWidth > element.clientWidth + 1;
  const ruler = document.createElement('canvas').getContext('2d');
  const overflows = (control, text, room) => {
    const { fontSize, fontFamily } = getComputedStyle(control);
    ruler.font = `${fontSize} ${fontFamily}`;
    return ruler.measureText(text).width > control.clientWidth - room;
  };
  const warnings = all('.warnings li:not(:has(ul))').map((element) => element.textContent);
  const prose = all('.warnings, .problem, .caption, small, td.text, .checks td, .points');
  const found = {
    problem: all('[role=alert]').map(short),
    'hidden column': all('.scroller:has(table)')
      .filter(isCut)
      .map((element) => element.ariaLabel ?? short(element)),
    'cut label': [
      ...all('button, label, th, h2, .card')
        .filter((element) => !element.matches('.unseen') && isCut(element))
        .map(short),
      ...all('.canvas text')
        .map(short)
        .filter((text) => text.endsWith('…')),
      ...all('input:not([type])')
        .map((input) => [input, input.value || input.placeholder])
        .filter(([input, text]) => text.length < 32 && overflows(input, text, 12))
        .map(([, text]) => text),
    ],
    'raw heading': all('h1, h2, h3, label, summary, table:not(.editor) thead th, .canvas text')
      .map(short)
      .filter((text) =>
        /^--|\b[a-z]+_[a-z]+|^[a-z]+\.(?!yaml|csv)[a-z]+$|^[a-z]+[A-Z][a-z]+$/.test(text),
      ),
    'flag or YAML': prose
      .map((element) =>
        [...element.childNodes]
          .filter((node) => node.nodeName !== 'CODE')
          .map((node) => node.textContent)
          .join(''),
      )
      .filter((text) => /(^|\s)--[a-z]|"ermine [a-z]|: \{ /.test(text)),
    twice: warnings.filter((text, at) => warnings.indexOf(text) < at),
    'too wide': document.documentElement.scrollWidth > innerWidth ? ['the page'] : [],
  };
  return Object.entries(found).flatMap(([kind, texts]) =>
    [...new Set(texts)].map((text) => `${kind}: ${text}`),
  );
}
