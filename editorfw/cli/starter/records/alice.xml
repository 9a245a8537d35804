<?xml version="1.0" encoding="UTF-8"?>
<book year='1865'>
  <title>Alice's Adventures in Wonderland</title>
  <author>Lewis Carroll</author>
  <!-- The form shows neither this comment nor the shelf. Saving keeps both. -->
  <shelf>C 12</shelf>
</book>
