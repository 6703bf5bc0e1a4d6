// The PDF's title page, which has no margins.
#block(width: 100%, height: 47%, fill: ink, inset: (x: 72pt, top: 64pt, bottom: 44pt), spacing: 0pt)[
  #set text(fill: white)
  #grid(
    columns: (1fr, auto), column-gutter: 2em,
    text(13pt, weight: "semibold", tracking: 0.02em, {{ report.agency }}),
    text(13pt, {{ report.report_number }}),
  )
  #v(1fr)
  #set par(leading: 0.5em)
  #show title: set text({{ 31 if report.title | length < 90 else 22 }}pt, weight: "semibold")
  #title({{ report.title }})
{% if report.subtitle %}
  #block(above: 18pt, text(16pt, {{ report.subtitle }}))
{% endif %}
]
#block(width: 100%, height: 6pt, fill: house.lighten(55%), spacing: 0pt)
#block(width: 100%, height: 53% - 6pt, inset: (x: 72pt, top: 40pt, bottom: 60pt), spacing: 0pt)[
  #grid(
    columns: (1fr, auto), column-gutter: 2em,
    [
{% if report.authors %}
      #par(text(14pt, {{ report.authors | join("\n" if report.authors | length < 7 else ", ") }}))
{% endif %}
      #par(text(12pt, fill: muted, {{ report.date or ("" if report.names_season else words.season ~ " " ~ report.season) }}))
    ],
{% if logo %}
    image({{ logo }}, {{ "width" | safe if report.logo.width > 2 * report.logo.height else "height" | safe }}: {{ 160 if report.logo.width > 2 * report.logo.height else 80 }}pt, alt: {{ (report.agency ~ " logo") | trim }}),
{% endif %}
  )
  #v(1fr)
{% for mark in report.marks %}
  #block(width: 100%, inset: 9pt, spacing: 8pt, fill: rgb("#fff4e8"), stroke: (left: 3pt + alert))[
    #text(10.5pt, fill: alert, weight: "bold", {{ mark }})#h(0.8em)#text(10.5pt, {{ report.warnings[loop.index0] }})
  ]
{% endfor %}
{% if report.notice %}
  #block(width: 100%, above: 14pt, inset: (top: 10pt), stroke: (top: 0.5pt + muted), text(10pt, {{ report.notice }}))
{% endif %}
]
