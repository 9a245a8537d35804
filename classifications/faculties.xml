<?xml version="1.0" encoding="UTF-8"?>
<mycoreclass ID="faculties">
  <categories>
    <category ID="humanities">
      <label xml:lang="en" text="Humanities"/>
      <category ID="history"><label xml:lang="en" text="History"/></category>
      <category ID="languages"><label xml:lang="en" text="Languages"/></category>
      <category ID="philosophy"><label xml:lang="en" text="Philosophy"/></category>
    </category>
    <category ID="science">
      <label xml:lang="en" text="Science"/>
      <category ID="biology"><label xml:lang="en" text="Biology"/></category>
      <category ID="geography"><label xml:lang="en" text="Geography"/></category>
      <category ID="physics"><label xml:lang="en" text="Physics"/></category>
    </category>
  </categories>
</mycoreclass>
