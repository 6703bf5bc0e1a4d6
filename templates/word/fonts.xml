<w:fonts {{ namespaces }}>
<w:font w:name="Times New Roman"><w:family w:val="roman"/></w:font>
<w:font w:name="Cambria Math"><w:family w:val="roman"/></w:font>
<w:font w:name="Courier New"><w:family w:val="modern"/><w:pitch w:val="fixed"/></w:font>
</w:fonts>
