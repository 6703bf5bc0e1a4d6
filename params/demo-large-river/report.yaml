format: 1
title: Chinook and coho production in the Broadmere River, 2024
subtitle: A simulated example of a large river fished part-time
agency: Example Fisheries Office
authors: Monitoring unit
report_number: Example 2
date: February 2025
season: 2024
simulated: true
notice: >-
  The Broadmere River is invented and every number in this report is simulated. Nothing here
  describes a real river, hatchery or run.
chapters:
  - notebook: large_river
    id: chinook
    species: chinook
    place: {latitude: 48.0, longitude: -122.0, time_zone: America/Los_Angeles}
  - notebook: residence_time
    id: residence
    production_from: chinook
  - notebook: large_river
    id: coho
    species: coho
    marks: clip
    times_of_day: day-night
    efficiency: day-night
    place: {latitude: 48.0, longitude: -122.0, time_zone: America/Los_Angeles}
