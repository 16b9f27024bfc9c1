<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <define-initiating-event name="kiln-start" event-tree="kiln"><attributes><attribute name="ccdproof-frequency" value="kiln-frequency"/></attributes></define-initiating-event>
  <define-event-tree name="kiln">
    <define-functional-event name="trip-and-operator"><label>trip and operator</label></define-functional-event>
    <define-functional-event name="venting"><label>venting</label></define-functional-event>
    <define-functional-event name="spark"><label>spark?</label></define-functional-event>
    <define-sequence name="stopped"><label>Safe stop</label></define-sequence>
    <define-sequence name="vented"/>
    <define-sequence name="blast"/>
    <define-sequence name="fumes"/>
    <initial-state>
      <fork functional-event="trip-and-operator">
        <path state="success"><collect-formula><not><gate name="gate20"/></not></collect-formula>
          <sequence name="stopped"/>
        </path>
        <path state="failure"><collect-formula><gate name="gate20"/></collect-formula>
          <fork functional-event="venting">
            <path state="success"><collect-formula><not><gate name="venting"/></not></collect-formula>
              <sequence name="vented"/>
            </path>
            <path state="failure"><collect-formula><gate name="venting"/></collect-formula>
              <fork functional-event="spark">
                <path state="success"><collect-formula><basic-event name="spark"/></collect-formula>
                  <sequence name="blast"/>
                </path>
                <path state="failure"><collect-formula><not><basic-event name="spark"/></not></collect-formula>
                  <sequence name="fumes"/>
                </path>
              </fork>
            </path>
          </fork>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>
  <define-fault-tree name="FaultTrees">
    <define-CCF-group name="gauge_a-gauge_b" model="beta-factor"><attributes><attribute name="ccdproof-unnamed" value="true"/></attributes><members><basic-event name="gauge_a"/><basic-event name="gauge_b"/></members><distribution><periodic-test><parameter name="drift"/><float value="2160"/><float value="2160"/><parameter name="t"/></periodic-test></distribution><factor level="2"><float value="0.08"/></factor></define-CCF-group>
    <define-CCF-group name="fan_a-fan_b-fan_c" model="MGL"><attributes><attribute name="ccdproof-unnamed" value="true"/></attributes><members><basic-event name="fan_a"/><basic-event name="fan_b"/><basic-event name="fan_c"/></members><distribution><float value="0.004"/></distribution><factors><factor level="2"><float value="0.1"/></factor><factor level="3"><float value="0.3"/></factor></factors></define-CCF-group>
    <define-CCF-group name="dampers" model="alpha-factor"><members><basic-event name="damper_a"/><basic-event name="damper_b"/></members><distribution><float value="0.002"/></distribution><factors><factor level="1"><float value="0.95"/></factor><factor level="2"><float value="0.05"/></factor></factors></define-CCF-group>
    <define-gate name="worn"><basic-event name="liner"/></define-gate>
    <define-gate name="gate14"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><and><basic-event name="gauge_a"/><basic-event name="gauge_b"/></and></define-gate>
    <define-gate name="gate15"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><or><gate name="gate14"/><basic-event name="logic"/></or></define-gate>
    <define-gate name="trip"><gate name="gate15"/></define-gate>
    <define-gate name="gate17"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><and><basic-event name="night"/><basic-event name="operator-if-night"/></and></define-gate>
    <define-gate name="gate18"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><and><not><basic-event name="night"/></not><basic-event name="operator-if-not-night"/></and></define-gate>
    <define-gate name="operator"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><or><gate name="gate17"/><gate name="gate18"/></or></define-gate>
    <define-gate name="gate20"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><and><gate name="gate15"/><gate name="operator"/></and></define-gate>
    <define-gate name="gate21"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><atleast min="2"><basic-event name="fan_a"/><basic-event name="fan_b"/><basic-event name="fan_c"/></atleast></define-gate>
    <define-gate name="gate22"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><and><basic-event name="damper_a"/><basic-event name="damper_b"/></and></define-gate>
    <define-gate name="venting"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><or><gate name="gate21"/><gate name="gate22"/></or></define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="t"><label>Time in service</label><attributes><attribute name="ccdproof-unit" value="1"/></attributes><float value="4800"/></define-parameter>
    <define-parameter name="drift"><attributes><attribute name="ccdproof-unit" value="-1"/></attributes><lognormal-deviate><float value="2e-6"/><float value="3"/><float value="0.95"/></lognormal-deviate></define-parameter>
    <define-parameter name="miss"><uniform-deviate><float value="0.01"/><float value="0.05"/></uniform-deviate></define-parameter>
    <define-basic-event name="logic"><label>Logic solver</label><GLM><float value="0"/><float value="1e-5"/><div><float value="1"/><float value="12"/></div><parameter name="t"/></GLM></define-basic-event>
    <define-basic-event name="liner"><add><float value="1"/><neg><exp><neg><pow><div><parameter name="t"/><float value="105120"/></div><float value="2"/></pow></neg></exp></neg></add></define-basic-event>
    <define-basic-event name="night"><float value="0.4"/></define-basic-event>
    <define-basic-event name="operator-if-night"><attributes><attribute name="ccdproof-name" value="operator if night"/></attributes><mul><float value="3"/><parameter name="miss"/></mul></define-basic-event>
    <define-basic-event name="operator-if-not-night"><attributes><attribute name="ccdproof-name" value="operator if not night"/></attributes><parameter name="miss"/></define-basic-event>
    <define-basic-event name="spark"><float value="0.2"/></define-basic-event>
    <define-parameter name="kiln-frequency"><attributes><attribute name="ccdproof-unit" value="-1"/></attributes><div><float value="1"/><float value="29200"/></div></define-parameter>
  </model-data>
</opsa-mef>
