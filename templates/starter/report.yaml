# The settings of one report. A line that starts with # is a comment; remove the # to use it.
# Find mistakes with `reportkit check`, and make the documents with `reportkit build`.
format: 1
title: {{ "Salmon monitoring" if asked else "Juvenile salmon production" }}, {{ season }}
season: {{ season }}
{%- if not asked %}

# The rows that came in data/data.xlsx are made up, and every page says so.
# Delete the next line once you have replaced them with your own.
simulated: true
{%- endif %}

# The title page and house style.
# subtitle: Annual report
# agency: Your agency
# authors: [First author, Second author]
# report_number: 25-01
# date: March {{ season + 1 }}
# logo: logo.png
# color: '#17475e'
# paper: letter                # or a4
# draft: true
# bibliography: references.bib

# Main estimates with a larger coefficient of variation are flagged.
cv_target: 0.15

# One entry for each chapter, in order. Your own prose goes in text/.
chapters:
{%- for name, settings in asked.items() %}
  - notebook: {{ name }}
{%- for setting, meaning in settings.items() %}
    {{ setting }}: ???  # {{ meaning }}
{%- endfor %}
{%- else %}
  - notebook: smolt_production
    id: coho                   # names its results, and its closing text, text/coho.md
    species: coho
    model: smoothed            # for field records; stratified is the method of Carlson (1998)
    # site: Your Creek         # default: every site in the data, each estimated on its own
    # strata: g-test           # from field records: g-test, weekly or pooled
    # estimator: carlson       # or chapman
{%- endfor %}

# The built-in notebooks:
{%- for name, kind in kinds.items() %}
#   {{ name }}
#       {{ kind.help | wordwrap(90) | replace("\n", "\n#       ") }}
{%- endfor %}

# To read a file as your crew keeps it, name it and say which of its columns is which.
# `reportkit new DIR --data FILE` writes these lines for you.
# tables:
#   catch:
#     file: data/crew_catch.xlsx
#     columns: {time: [Date, Time], species: Spp, count: Number}
#     constants: {site: Your Creek}
#     values: {species: {CO: coho}}
