// The PDF's layout. To change a little of it, add rules in house.typ and leave this file alone.
#let house = rgb({{ report.color }})
#let ink = rgb({{ report.ink }})
#let tint = rgb({{ report.tint }})
#let muted = rgb("#50565c")
#let alert = rgb("#9a3412")
#let fonts = {{ fonts }}
#let marks = {{ report.marks | join(" · ") }}

#set document(title: {{ report.title }}, author: {{ report.authors }}, date: none)
// Without fallback, a character that no font has is reported, where it would be printed as a box.
#set text(font: fonts, fallback: false, size: 11pt, lang: {{ words.language }}, hyphenate: false)
#set par(leading: 0.66em, spacing: 1.2em)
#set list(indent: 0.4em, spacing: 0.8em, marker: text(fill: ink)[•])
#set enum(indent: 0.4em, spacing: 0.8em)
#set page(
  width: {{ report.page_size[0] }}pt,
  height: {{ report.page_size[1] }}pt,
  margin: 72pt,
{% if report.draft %}
  background: rotate(-50deg, text(110pt, fill: luma(238), weight: "bold", {{ words.draft_mark }})),
{% endif %}
)
#show raw: set text(font: ("DejaVu Sans Mono", ..fonts))
#show math.equation: set text(font: ("New Computer Modern Math", ..fonts))
#show link: set text(fill: ink)
#show quote: set pad(x: 2em)

#show heading: set text(fill: ink, weight: "semibold")
#show heading.where(level: 1): set text(18pt)
#show heading.where(level: 1): set block(
  width: 100%, above: 34pt, below: 14pt, inset: (bottom: 8pt), stroke: (bottom: 1pt + house),
)
#show heading.where(level: 2): set text(13.5pt)
#show heading.where(level: 2): set block(above: 22pt, below: 11pt)
#show heading.where(level: 3): set text(11.5pt)
#show heading.where(level: 3): set block(above: 16pt, below: 9pt)

#set figure(numbering: none, gap: 8pt)
#show figure: set block(above: 16pt, below: 16pt)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.where(kind: table): set block(breakable: true, above: 0pt, below: 6pt)
#show figure.where(kind: table): set align(left)
#show figure.caption: it => block(width: 100%, sticky: true, align(left, text(10pt, it.body)))

#let captioned(name, words) = [#text(fill: ink, weight: "bold", name + ".") #words]
#let listed(name, words) = [#box(width: 6em, name)#words]
#let leading(words) = block(sticky: true, par(words))
#let note(words) = block(above: 6pt, text(9pt, fill: muted, par(leading: 0.5em, words)))
#let reference(words) = block(par(hanging-indent: 1.8em, words))
#let lesser(words) = text(0.9em, fill: muted, words)
#let flag(mark) = text(fill: alert, super(typographic: false, size: 0.75em, mark))
#let hanging(mark) = box(width: 0pt, align(left, flag(mark)))
#let total(words) = table.cell(stroke: (top: 0.5pt + muted), text(weight: "bold", words))
#let continued(name, body) = [#block(sticky: true, above: 16pt, below: 8pt, text(10pt, name))#body]

#let data(size, widths, aligns, indented, headings, ..cells) = {
  set text(size, number-width: "tabular")
  set par(leading: 0.45em)
  // A long table's footer may end in its notes, which have their rule above them.
  let last = cells.pos().at(-1, default: none)
  let ruled = not (type(last) == content and last.func() == table.footer and last.children.last().has("colspan"))
  table(
    columns: widths,
    align: aligns,
    stroke: none,
    inset: indented.map(more => (left: if more { 1.45em } else { 0.45em }, right: 0.45em, y: 0.42em)),
    fill: (_, row) => if row > 0 and calc.even(row) { tint },
    table.header(
      table.hline(stroke: 0.9pt + ink),
      ..headings.zip(aligns).map(((words, side)) => table.cell(
        align: side + bottom, inset: (y: 0.55em), text(weight: "bold", fill: ink, words),
      )),
      table.hline(stroke: 0.5pt + ink),
    ),
    ..cells,
    ..if ruled { (table.hline(stroke: 0.9pt + ink),) },
  )
}

#let tabulated(sideways, breakable, body) = if sideways { page(flipped: true, body) } else {
  block(width: 100%, breakable: breakable, above: 16pt, below: 16pt, {
    // Room for the caption, the header and a few rows, or else the table starts overleaf.
    if breakable { block(height: 120pt, breakable: false, spacing: 0pt); v(-120pt) }
    body
  })
}

#let displayed(formula, number, long) = {
  let fitted = if not long { formula } else {
    layout(room => {
      let width = measure(formula).width
      if width > room.width { text(1em * (room.width / width) * 0.98, formula) } else { formula }
    })
  }
  // Sticky, to stay on the page of the words that explain its symbols.
  block(width: 100%, above: 13pt, below: 13pt, breakable: false, sticky: true, grid(
    columns: (1fr, 3em), align: (center + horizon, right + horizon),
    fitted, if number != "" { "(" + number + ")" },
  ))
}

// The page's header: the chapter that the page opens in, and any table that runs on to it.
#let running(titled) = context {
  let page = here().page()
  let begun = query(heading.where(level: 1, outlined: true)).filter(each => {
    let at = each.location().position()
    at.page < page or (at.page == page and at.y < 130pt)
  })
  set text(9pt, fill: muted)
  grid(
    columns: (1fr, auto), column-gutter: 2em, align: bottom,
    if titled and begun.len() > 0 { emph(begun.last().supplement) },
    text(fill: alert, weight: "bold", tracking: 0.04em, marks),
  )
  for (start, end) in query(<table-start>).zip(query(<table-end>)) {
    if start.location().page() < page and page <= end.location().page() {
      place(bottom + left, dy: 17pt, text(10pt, fill: ink, weight: "bold", start.value))
    }
  }
}

// Chapters run on. To start each on a new page, put this in house.typ:
// #let part(title, body) = { pagebreak(weak: true); body }
#let part(title, body) = body

// The summary takes smaller type if that keeps it to one page.
#show <summary>: body => context {
  let (width, height) = ({{ report.text_widths[0] }}pt, {{ report.page_size[1] }}pt)
  let sized(size) = if size == text.size { body } else {
    set text(size)
    set par(leading: 0.52em, spacing: 0.9em)
    body
  }
  let share((size, margin)) = measure(sized(size), width: width).height / (height - 2 * margin)
  let fit = ((text.size, 72pt), (10pt, 72pt), (10pt, 54pt), (9pt, 50pt)).find(each => share(each) < 0.99)
  pagebreak(weak: true)
  // One that is too long in any case, or very short, runs on.
  if fit == none or share(fit) < 0.3 { body } else {
    set page(margin: (x: 72pt, y: fit.last()))
    sized(fit.first())
  }
}

{% include "house.typ" %}


#page(margin: 0pt, background: none)[
{% include "cover.typ" %}

]

#set page(numbering: "i", header: running(false), footer: {
  set text(9pt, fill: muted)
  grid(
    columns: (1fr, auto), column-gutter: 2em, stroke: (top: 0.4pt + luma(190)), inset: (top: 6pt),
    grid.cell(colspan: 2, inset: 0pt, none),
    grid.cell(stroke: none, {{ [report.title, report.report_number] | select | join(" · ") }}),
    grid.cell(stroke: none, context counter(page).display()),
  )
})

#[
  #let gap = {{ contents_gap }}pt
  #show link: set text(fill: black)
  #show outline.entry: it => {
    let dots = line(length: 100%, stroke: (paint: muted, thickness: 0.8pt, dash: (0.8pt, 3.5pt)))
    // The page number hangs in a margin of its own, so that it never wraps.
    let number = box(width: 0pt, box(width: 1.7em, align(right, it.page())))
    let leader = [#box(width: 1fr, inset: (left: 3pt), dots)#number]
    let place = it.element.location()
    if it.element.func() == figure {
      block(above: gap, inset: (right: 1.7em), link(place, par(hanging-indent: 6em, it.element.supplement + leader)))
    } else if it.level == 1 {
      block(above: gap + 4pt, inset: (right: 1.7em), link(place, text(weight: "semibold", fill: ink, it.element.supplement) + leader))
    } else {
      block(above: gap, inset: (left: 1.1em, right: 1.7em), link(place, it.element.supplement + leader))
    }
  }
  #show heading: set block(above: 26pt)
  #set text(10pt)
  #set par(leading: 0.5em)
  #outline(title: {{ words.contents }}, depth: {{ contents_depth }})
{% if tables %}
  #outline(title: {{ words.list_of_tables }}, target: figure.where(kind: table))
{% endif %}
{% if figures %}
  #outline(title: {{ words.list_of_figures }}, target: figure.where(kind: image))
{% endif %}
]

#set page(numbering: "1", header: running(true))
#counter(page).update(1)

{{ body }}
