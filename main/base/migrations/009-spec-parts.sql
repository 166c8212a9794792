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

-- Base64 of gzip of JSON: `generated` and `lineage` of `specs`, as they were with that text. Null in older versions.
ALTER TABLE spec_versions ADD COLUMN packed_learning TEXT;
-- The version that the user went back to, while they have not decided on the traffic that this took out.
ALTER TABLE specs ADD COLUMN went_back_to INTEGER;
