<w:hdr {{ namespaces }}>
<w:p><w:pPr><w:pStyle w:val="Header"/></w:pPr><w:r><w:t>{{ report.marks | join(" · ") }}</w:t></w:r></w:p>
</w:hdr>
