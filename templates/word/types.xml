<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Default Extension="png" ContentType="image/png"/>
<Default Extension="jpeg" ContentType="image/jpeg"/>
<Override PartName="/docProps/core.xml" ContentType="application/vnd.openxmlformats-package.core-properties+xml"/>
<Override PartName="/word/theme/theme1.xml" ContentType="application/vnd.openxmlformats-officedocument.theme+xml"/>
{% for file, kind in (("document", "document.main"), ("styles", "styles"), ("numbering", "numbering"), ("settings", "settings"), ("footnotes", "footnotes"), ("fontTable", "fontTable"), ("header1", "header"), ("footer1", "footer")) %}
<Override PartName="/word/{{ file }}.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{{ kind }}+xml"/>
{% endfor %}
</Types>
