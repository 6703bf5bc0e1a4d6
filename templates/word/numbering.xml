<w:numbering {{ namespaces }}>
{% for kind in ("bullet", "decimal") %}
<w:abstractNum w:abstractNumId="{{ loop.index }}">
<w:multiLevelType w:val="multilevel"/>
{% for level in range(9) %}
<w:lvl w:ilvl="{{ level }}"><w:start w:val="1"/><w:numFmt w:val="{{ kind }}"/><w:lvlText w:val="{{ "•" if kind == "bullet" else "%" ~ (level + 1) ~ "." }}"/><w:lvlJc w:val="left"/><w:pPr><w:ind w:left="{{ 480 * (level + 1) }}" w:hanging="320"/></w:pPr></w:lvl>
{% endfor %}
</w:abstractNum>
{% endfor %}
{% for level, start in lists %}
<w:num w:numId="{{ loop.index }}"><w:abstractNumId w:val="{{ 1 if start is none else 2 }}"/>{% if start is not none %}<w:lvlOverride w:ilvl="{{ level }}"><w:startOverride w:val="{{ start }}"/></w:lvlOverride>{% endif %}</w:num>
{% endfor %}
</w:numbering>
