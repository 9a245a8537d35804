<?xml version="1.0" encoding="UTF-8"?>
<imports>
  <item value="en"><label xml:lang="en">English</label><label xml:lang="de">Englisch</label></item>
  <item value="fr"><label xml:lang="en">French</label><label xml:lang="de">Französisch</label></item>
  <item value="de"><label xml:lang="en">German</label><label xml:lang="de">Deutsch</label></item>
  <item value="it"><label xml:lang="en">Italian</label><label xml:lang="de">Italienisch</label></item>
  <item value="la"><label xml:lang="en">Latin</label><label xml:lang="de">Latein</label></item>
  <item value="es"><label xml:lang="en">Spanish</label><label xml:lang="de">Spanisch</label></item>
</imports>
