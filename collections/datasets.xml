<?xml version="1.0" encoding="UTF-8"?>
<collection>
  <label xml:lang="en">Datasets</label>
  <label xml:lang="de">Forschungsdaten</label>
</collection>
