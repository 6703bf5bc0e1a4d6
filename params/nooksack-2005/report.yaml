format: 1
title: Chinook and coho production in the Nooksack River, 2005
subtitle: Recomputed from the published tables
authors: Recomputed by the reportkit project
date: December 2026
season: 2005
notice: >-
  The data are those of Lummi Natural Resources, from Dolphin (2005), "An analysis of 2005 data
  from the Lummi smolt trap on the Nooksack mainstem". This is a recomputation, not their
  publication, and they have not reviewed it. A language model transcribed the tables from
  scanned text.
chapters:
  - notebook: large_river
    id: chinook
    species: chinook
    age: 0
    bad_clips: 0.03
  - notebook: large_river
    id: coho
    species: coho
    age: 1
    marks: clip              # coho with only a wire tag were not counted as marked
    times_of_day: day-night
    efficiency: day-night
