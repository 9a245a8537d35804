<mets xmlns="http://www.loc.gov/METS/" xmlns:m="http://www.loc.gov/mods/v3" xmlns:g="http://meta.goobi.org/v1.5.1/">
  <dmdSec ID="D1"><mdWrap MDTYPE="MODS"><xmlData><m:mods><m:extension><g:goobi>
    <g:metadata name="TitleDocMain">Chapter one</g:metadata>
  </g:goobi></m:extension></m:mods></xmlData></mdWrap></dmdSec>
  <dmdSec ID="D0"><mdWrap MDTYPE="MODS"><xmlData><m:mods><m:extension><g:goobi>
    <g:metadata name="Author" type="person"><g:lastName>Marsh</g:lastName></g:metadata>
    <g:metadata name="Lang">English</g:metadata>
  </g:goobi></m:extension></m:mods></xmlData></mdWrap></dmdSec>
  <structMap TYPE="LOGICAL"><div ID="L0" DMDID="D0" TYPE="Book"><div ID="L1" DMDID="D1" TYPE="Chapter"/></div></structMap>
</mets>
