<shop xmlns="urn:shop" version="1">
  <name xml:lang="en">Corner</name>
  <mail>a@example.org</mail>
  <address><code>12345</code><town>Hull</town></address>
  <book id="a"><title>One</title><author>A</author></book>
  <map><title>Two</title></map>
  <book><title>Three</title><stock>3</stock><author>B</author><author>C</author></book>
  <shelf><note>top <b>left</b></note><gap/><shelf><note>inner</note></shelf><note>last</note></shelf>
  <day>Mon</day>
  <hours>9-5</hours>
  <x:other xmlns:x="urn:x"/>
</shop>
