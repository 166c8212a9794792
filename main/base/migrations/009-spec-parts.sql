-- The other files of a description that is split over several. The columns mean what they do in `specs`, whose
-- `revision` covers these texts too. A description from before this table gains its rows when it is next opened.
CREATE TABLE spec_parts (
  session_id TEXT NOT NULL REFERENCES specs (session_id) ON DELETE CASCADE,
  location TEXT NOT NULL,
  file_version TEXT,
  text TEXT NOT NULL,
  file_text TEXT NOT NULL,
  PRIMARY KEY (session_id, location)
);

-- The location of the part that it is a version of. Null for the main file.
ALTER TABLE spec_versions ADD COLUMN file TEXT;
