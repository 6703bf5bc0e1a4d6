"""What the three juvenile notebooks share.

A notebook holds one `Season` for each site and fills it in step by step. The modules here arrange
tables for the estimators; those in `report/` turn a season into tables, figures and sentences.
"""
