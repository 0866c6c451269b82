<?xml version="1.0" encoding="UTF-8"?>
<!-- The file types that Planish opens and that Debian 12 does not know. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/step">
    <comment>STEP model</comment>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
    <glob pattern="*.p21"/>
    <magic><match type="string" offset="0" value="ISO-10303-21;"/></magic>
  </mime-type>
  <mime-type type="model/step+zip">
    <comment>Compressed STEP model</comment>
    <glob pattern="*.stpz"/>
  </mime-type>
  <mime-type type="model/x-lightweight">
    <comment>Lightweight model</comment>
    <glob pattern="*.lwm"/>
  </mime-type>
  <mime-type type="model/x-ply">
    <comment>PLY mesh</comment>
    <glob pattern="*.ply"/>
  </mime-type>
</mime-info>
