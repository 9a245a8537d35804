<?xml version="1.0" encoding="UTF-8"?>
<imports>
  <item value="" label="None: all rights reserved"/>
  <item value="CC-BY-4.0" label="CC BY 4.0: anyone may reuse it, with credit"/>
  <item value="CC-BY-SA-4.0" label="CC BY-SA 4.0: with credit, on the same terms"/>
  <item value="CC0-1.0" label="CC0: no conditions"/>
</imports>
