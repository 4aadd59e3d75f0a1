<?xml version="1.0" encoding="UTF-8"?>
<nurbex version="3" unit="mm" line-scale="0.5">
  <display thin-lines="true" mask-frames="true" clip-frames="true" point-mark="34" point-size="2"/>
  <line-type name="GAS" description="-- GAS --" dashes="12 -4 0 -4" offset="1">
    <symbol after="1" content="GAS" file="arial.ttf" size="2" degrees="15" angle-fixed="true" offset="-3 -1"/>
    <symbol after="3" kind="shape" number="132" file="marks.shx"/>
  </line-type>
  <pen dashing="pattern" line-type="1" line-scale="3" run-on="true" weight="own" millimetres="0.7" opacity="own" transparency="0.25" cap="butt" join="miter" miter-limit="4"/>
  <pen dashing="by-block" weight="unpainted" opacity="by-block"/>
  <font name="title" file="arialbi.ttf" family="Arial" bold="true" italic="true" big-file="east.shx" height="5" width="0.8" slant="0.25" vertical="true"/>
  <annotation-style name="shop">
    <property name="text-height" type="length" value="3"/>
    <property name="text-style" type="font" value="1"/>
  </annotation-style>
  <clip inverted="true">
    <boundary>
      <circle center="0 0" radius="5"/>
    </boundary>
  </clip>
  <layer name="folds" hidden="true" only-frozen="true" locked="true" unprinted="true" dashing="pattern" line-type="1" weight="own" millimetres="0.5"/>
  <definition name="row">
    <line pen="2" start="0 0" end="64 0"/>
  </definition>
  <path pen="1" widths="0 2 2 2">
    <line start="0 0" end="5 0"/>
    <line start="5 0" end="5 5"/>
  </path>
  <instance layer="folds" of="row" clip="1"/>
  <annotation of="row" origin="0 50" style="1">
    <property name="flags" value="32"/>
    <property name="first" type="group">
      <property name="at" type="point" value="0 -8"/>
    </property>
  </annotation>
  <region rule="outermost" normal="0 0 -1">
    <fill kind="pattern" name="RULED" axis="0 2" background="#ffff00">
      <ruling origin="1 1" direction="0 1" step="4 0" dashes="2 -1"/>
    </fill>
    <boundary>
      <circle center="0 0" radius="20"/>
    </boundary>
    <boundary nesting="island" text-box="true">
      <circle center="0 0" radius="8"/>
    </boundary>
  </region>
  <region role="paint" rule="nonzero">
    <fill kind="gradient" shape="spherical" from="1" to="#0000ff" inverted="true" direction="0 1" shift="0.5"/>
    <boundary>
      <circle center="50 0" radius="8"/>
    </boundary>
  </region>
  <text content="1 1/2" at="0 30" up="0 5" font="1" paragraph="true">
    <formatting line-spacing="1.5" exact-spacing="true">
      <background filled="true" color="2" framed="true" margin="0.5"/>
      <columns heights="4 0" width="10" gutter="1"/>
      <paragraph justification="center" first="1" left="2" right="3" before="0.5" after="0.25" starts-column="true">
        <tab at="4" horizontal="right"/>
        <run content="1" height="2" width="0.5" slant="0.25" tracking="1.25" color="3" level="middle" underline="true" overline="true" strike="true">
          <typeface family="Courier"/>
          <stack upper="1" lower="2" kind="diagonal"/>
        </run>
      </paragraph>
    </formatting>
  </text>
  <text content="A-113" at="0 40" up="0 5">
    <fit length="6"/>
    <attribute tag="PART" prompt="Which part?" default="A-000" template="true" constant="true" invisible="true" verified="true" preset="true" locked="true"/>
  </text>
  <mesh vertices="0 0 0 1 0 0 0 1 0 1 1 0" normals="0 0 1 0 0 1 0 0 1 0 0 1" corners="0 1 3 2" ends="4" colors="5" transparencies="0.5" hidden-edges="true false false false" form="grid" rows="2" rows-closed="true" columns-closed="true">
    <net smoothing="bezier" rows="2" vertices="0 0 0 1 0 0 0 1 0 1 1 0"/>
  </mesh>
  <mesh vertices="0 0 0 1 0 0 0 1 0" corners="0 1 2" ends="3" form="subdivision" level="2">
    <crease from="0" to="1" sharpness="-1"/>
  </mesh>
</nurbex>
