{% macro line(style, text) %}
{% if text %}
<w:p><w:pPr><w:pStyle w:val="{{ style }}"/></w:pPr><w:r><w:t xml:space="preserve">{{ text }}</w:t></w:r></w:p>
{% endif %}
{% endmacro %}
{% macro end_section(footer) %}
<w:p><w:pPr><w:sectPr>
<w:headerReference w:type="default" r:id="header"/>
{% if footer %}
<w:footerReference w:type="default" r:id="footer"/>
{% endif %}
<w:pgSz w:w="{{ (report.page_size[0] * 20) | round | int }}" w:h="{{ (report.page_size[1] * 20) | round | int }}"/>
<w:pgMar w:top="1440" w:right="1440" w:bottom="1440" w:left="1440" w:header="720" w:footer="720" w:gutter="0"/>
<w:pgNumType w:fmt="lowerRoman"/>
</w:sectPr></w:pPr></w:p>
{% endmacro %}
<w:document {{ namespaces }}>
<w:body>
{% if logo %}
<w:p><w:pPr><w:pStyle w:val="Agency"/></w:pPr>{{ logo }}</w:p>
{% endif %}
{{ line("Agency", [report.agency, report.report_number] | select | join(" · ")) }}
{{ line("Title", report.title) }}
{{ line("Subtitle", report.subtitle) }}
{{ line("Author", report.authors | join(", ")) }}
{{ line("Date", report.date or ("" if report.names_season else words.season ~ " " ~ report.season)) }}
{% for mark in report.marks %}
{{ line("Notice", mark ~ ". " ~ report.warnings[loop.index0]) }}
{% endfor %}
{{ line("Notice", report.notice) }}
{{ end_section(false) }}
<w:sdt><w:sdtPr><w:docPartObj><w:docPartGallery w:val="Table of Contents"/><w:docPartUnique/></w:docPartObj></w:sdtPr><w:sdtContent>
{{ line("TOCHeading", words.contents) }}
{{ contents }}
</w:sdtContent></w:sdt>
{% for title, entries in ((words.list_of_tables, tables), (words.list_of_figures, figures)) if entries %}
{{ line("TOCHeading", title) }}
{{ entries }}
{% endfor %}
{{ end_section(true) }}
{{ body }}
</w:body>
</w:document>
