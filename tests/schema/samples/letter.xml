<letter><from>A</from><to>B</to><to>C</to><p>1</p><p>2</p><dates><date>1865</date></dates></letter>
