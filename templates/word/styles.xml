{## Sizes are in half points, and spaces in twentieths of a point. ##}
{% set font = "Times New Roman" %}
{% set ink, house, tint, muted, alert = report.ink[1:], report.color[1:], report.tint[1:], "50565C", "9A3412" %}
{% set width = (report.text_widths[0] * 20) | int %}
{% macro paragraph(id, name, size=0, color="", bold=false, base="Normal", next="") %}
<w:style w:type="paragraph" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="{{ base }}"/>{% if next %}<w:next w:val="{{ next }}"/>{% endif %}<w:qFormat/>
<w:pPr>{{ caller() }}</w:pPr>
<w:rPr>{% if bold %}<w:b/>{% endif %}{% if color %}<w:color w:val="{{ color }}"/>{% endif %}{% if size %}<w:sz w:val="{{ size }}"/>{% endif %}</w:rPr></w:style>
{% endmacro %}
{% macro character(id, name) %}
<w:style w:type="character" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:rPr>{{ caller() }}</w:rPr></w:style>
{% endmacro %}
{% set ruled %}<w:pBdr><w:bottom w:val="single" w:sz="8" w:space="6" w:color="{{ house }}"/></w:pBdr>{% endset %}
{% set leader %}<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{{ width }}"/></w:tabs>{% endset %}
<w:styles {{ namespaces }}>
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="{{ font }}" w:hAnsi="{{ font }}" w:cs="{{ font }}"/><w:sz w:val="22"/><w:lang w:val="{{ "en-US" if words.language == "en" else words.language }}"/></w:rPr></w:rPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/><w:pPr><w:widowControl/></w:pPr></w:style>
{% call paragraph("BodyText", "Body Text") %}<w:spacing w:after="140" w:line="271" w:lineRule="auto"/>{% endcall %}
{% call paragraph("ListParagraph", "List Paragraph", base="BodyText") %}<w:spacing w:after="80"/>{% endcall %}
{% call paragraph("Quote", "Quote", base="BodyText") %}<w:ind w:left="480" w:right="480"/>{% endcall %}
{% call paragraph("Bibliography", "Bibliography", base="BodyText") %}<w:ind w:left="400" w:hanging="400"/>{% endcall %}
{% call paragraph("FootnoteText", "footnote text", 18) %}{% endcall %}
<w:style w:type="paragraph" w:styleId="PlainText"><w:name w:val="Plain Text"/><w:basedOn w:val="Normal"/><w:rPr><w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/><w:sz w:val="18"/></w:rPr></w:style>

{% call paragraph("Agency", "Agency", 26, ink, true) %}<w:spacing w:after="200"/>{% endcall %}
{% call paragraph("Title", "Title", 56, ink, true) %}<w:pBdr><w:bottom w:val="single" w:sz="24" w:space="14" w:color="{{ house }}"/></w:pBdr><w:spacing w:before="2200" w:after="320"/>{% endcall %}
{% call paragraph("Subtitle", "Subtitle", 32, muted) %}<w:spacing w:after="320"/>{% endcall %}
{% call paragraph("Author", "Author", 28) %}<w:spacing w:before="320"/>{% endcall %}
{% call paragraph("Date", "Date", 24, muted) %}<w:spacing w:before="160" w:after="1600"/>{% endcall %}
{% call paragraph("Notice", "Notice", 20) %}<w:pBdr><w:left w:val="single" w:sz="18" w:space="8" w:color="{{ house }}"/></w:pBdr><w:spacing w:before="140"/><w:ind w:left="200"/>{% endcall %}
{% call paragraph("Header", "header", 18, alert, true) %}<w:jc w:val="right"/>{% endcall %}
{% call paragraph("Footer", "footer", 18, muted) %}<w:jc w:val="right"/>{% endcall %}

{% call paragraph("Heading1", "heading 1", 36, ink, true, next="BodyText") %}<w:keepNext/>{{ ruled }}<w:spacing w:before="480" w:after="240"/><w:outlineLvl w:val="0"/>{% endcall %}
{% for level, size in ((2, 28), (3, 23), (4, 22), (5, 22)) %}
{% call paragraph("Heading" ~ level, "heading " ~ level, size, ink, true, next="BodyText") %}<w:keepNext/><w:spacing w:before="{{ 340 if level == 2 else 240 }}" w:after="120"/><w:outlineLvl w:val="{{ level - 1 }}"/>{% endcall %}
{% endfor %}
{% call paragraph("TOCHeading", "TOC Heading", 40, ink, true) %}<w:keepNext/>{{ ruled }}<w:spacing w:before="480" w:after="200"/>{% endcall %}
{% call paragraph("TOC1", "toc 1", 0, ink, true) %}{{ leader }}<w:spacing w:before="120"/>{% endcall %}
{% call paragraph("TOC2", "toc 2") %}{{ leader }}<w:spacing w:before="30"/><w:ind w:left="240"/>{% endcall %}
{% call paragraph("TableofFigures", "table of figures") %}{{ leader }}<w:spacing w:before="70"/><w:ind w:left="480" w:right="480" w:hanging="480"/>{% endcall %}

{% call paragraph("Caption", "caption", 20, next="BodyText") %}<w:keepLines/><w:spacing w:before="140" w:after="160"/>{% endcall %}
{% call paragraph("Figure", "Figure") %}<w:keepNext/><w:spacing w:before="200"/><w:jc w:val="center"/>{% endcall %}
{% call paragraph("Equation", "Equation") %}<w:spacing w:before="80" w:after="160"/><w:jc w:val="center"/>{% endcall %}
{% for suffix, size in (("", 18), ("Small", 16)) %}
{% call paragraph("TableText" ~ suffix, ("Table Text " ~ suffix) | trim, size) %}{% endcall %}
{% call paragraph("TableNumber" ~ suffix, ("Table Number " ~ suffix) | trim, base="TableText" ~ suffix) %}<w:jc w:val="right"/>{% endcall %}
{% endfor %}
{% call paragraph("TableNote", "Table Note", 18, muted) %}<w:spacing w:before="60" w:after="160"/><w:contextualSpacing/>{% endcall %}

{% call character("Hyperlink", "Hyperlink") %}<w:color w:val="{{ ink }}"/><w:u w:val="single"/>{% endcall %}
{% call character("Code", "Code") %}<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/>{% endcall %}
{% call character("SubtleEmphasis", "Subtle Emphasis") %}<w:color w:val="{{ muted }}"/><w:sz w:val="20"/>{% endcall %}
{% call character("Flag", "Flag") %}<w:b/><w:color w:val="{{ alert }}"/><w:vertAlign w:val="superscript"/>{% endcall %}
{% call character("FootnoteReference", "footnote reference") %}<w:vertAlign w:val="superscript"/>{% endcall %}

<w:style w:type="table" w:styleId="ReportTable"><w:name w:val="Report Table"/>
<w:tblPr><w:tblStyleRowBandSize w:val="1"/>
<w:tblBorders><w:top w:val="single" w:sz="8" w:color="{{ ink }}"/><w:bottom w:val="single" w:sz="8" w:color="{{ ink }}"/></w:tblBorders>
<w:tblCellMar><w:top w:w="35" w:type="dxa"/><w:left w:w="60" w:type="dxa"/><w:bottom w:w="35" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblStylePr w:type="firstRow"><w:rPr><w:color w:val="{{ ink }}"/></w:rPr><w:tcPr><w:tcBorders><w:bottom w:val="single" w:sz="4" w:color="{{ ink }}"/></w:tcBorders><w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr>
<w:tblStylePr w:type="band2Horz"><w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="{{ tint }}"/></w:tcPr></w:tblStylePr>
</w:style>
</w:styles>
