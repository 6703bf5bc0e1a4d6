<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title>{{ report.title }}</dc:title>
<dc:creator>{{ report.authors | join("; ") }}</dc:creator>
<dc:language>{{ words.language }}</dc:language>
</cp:coreProperties>
