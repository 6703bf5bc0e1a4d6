{## Puts the house color in Word's palette, for whatever an editor adds. ##}
{% set colors = {
  "dk1": "#000000", "lt1": "#ffffff", "dk2": report.ink, "lt2": report.tint,
  "accent1": report.color, "accent2": "#e0962b", "accent3": "#4f9a82", "accent4": "#7a2e3b",
  "accent5": "#9db8d1", "accent6": "#555555", "hlink": report.ink, "folHlink": report.ink,
} %}
{% set fill %}<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>{% endset %}
<a:theme {{ namespaces }} name="Report"><a:themeElements>
<a:clrScheme name="Report">
{% for name, color in colors.items() %}
<a:{{ name }}><a:srgbClr val="{{ color[1:] }}"/></a:{{ name }}>
{% endfor %}
</a:clrScheme>
<a:fontScheme name="Report">
{% for name in ("majorFont", "minorFont") %}
<a:{{ name }}><a:latin typeface="Times New Roman"/><a:ea typeface=""/><a:cs typeface=""/></a:{{ name }}>
{% endfor %}
</a:fontScheme>
<a:fmtScheme name="Report">
<a:fillStyleLst>{{ fill * 3 }}</a:fillStyleLst>
<a:lnStyleLst>{% for _ in range(3) %}<a:ln w="9525">{{ fill }}</a:ln>{% endfor %}</a:lnStyleLst>
<a:effectStyleLst>{% for _ in range(3) %}<a:effectStyle><a:effectLst/></a:effectStyle>{% endfor %}</a:effectStyleLst>
<a:bgFillStyleLst>{{ fill * 3 }}</a:bgFillStyleLst>
</a:fmtScheme>
</a:themeElements></a:theme>
