<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
{% set types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships" %}
{% for kind in ("styles", "numbering", "settings", "footnotes", "fontTable") %}
<Relationship Id="{{ kind }}" Type="{{ types }}/{{ kind }}" Target="{{ kind }}.xml"/>
{% endfor %}
{% for kind in ("header", "footer") %}
<Relationship Id="{{ kind }}" Type="{{ types }}/{{ kind }}" Target="{{ kind }}1.xml"/>
{% endfor %}
<Relationship Id="theme" Type="{{ types }}/theme" Target="theme/theme1.xml"/>
{% for name in pictures %}
<Relationship Id="{{ name }}" Type="{{ types }}/image" Target="media/{{ name }}"/>
{% endfor %}
</Relationships>
