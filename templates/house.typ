// An agency's own Typst rules go in templates/house.typ in the report folder.
