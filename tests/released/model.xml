<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <define-initiating-event name="plant-start" event-tree="plant"/>
  <define-event-tree name="plant">
    <define-functional-event name="pump"><label>pump</label></define-functional-event>
    <define-functional-event name="train-or-valve"><label>train or valve</label></define-functional-event>
    <define-sequence name="safe"/>
    <define-sequence name="degraded"/>
    <define-sequence name="damage"/>
    <initial-state>
      <fork functional-event="pump">
        <path state="success"><collect-formula><not><basic-event name="pump"/></not></collect-formula>
          <sequence name="safe"/>
        </path>
        <path state="failure"><collect-formula><basic-event name="pump"/></collect-formula>
          <fork functional-event="train-or-valve">
            <path state="success"><collect-formula><not><gate name="gate11"/></not></collect-formula>
              <sequence name="degraded"/>
            </path>
            <path state="failure"><collect-formula><gate name="gate11"/></collect-formula>
              <sequence name="damage"/>
            </path>
          </fork>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>
  <define-fault-tree name="FaultTrees">
    <define-gate name="valve-stuck"><attributes><attribute name="ccdproof-name" value="valve.stuck"/><attribute name="ccdproof-inner" value="true"/></attributes><basic-event name="valve-stuck-given"/></define-gate>
    <define-gate name="valve-ok"><attributes><attribute name="ccdproof-name" value="valve.ok"/><attribute name="ccdproof-inner" value="true"/></attributes><not><basic-event name="valve-stuck-given"/></not></define-gate>
    <define-gate name="train"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><or><basic-event name="train-motor"/><basic-event name="train-belt"/></or></define-gate>
    <define-gate name="valve"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><not><gate name="valve-ok"/></not></define-gate>
    <define-gate name="gate11"><attributes><attribute name="ccdproof-inner" value="true"/></attributes><or><gate name="train"/><gate name="valve"/></or></define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="t"><float value="1000"/></define-parameter>
    <define-parameter name="rate"><float value="0.0001"/></define-parameter>
    <define-basic-event name="pump"><exponential><parameter name="rate"/><parameter name="t"/></exponential></define-basic-event>
    <define-basic-event name="valve-stuck-given"><attributes><attribute name="ccdproof-name" value="valve.stuck.given"/></attributes><float value="0.01"/></define-basic-event>
    <define-basic-event name="train-motor"><attributes><attribute name="ccdproof-name" value="train.motor"/></attributes><float value="0.02"/></define-basic-event>
    <define-basic-event name="train-belt"><attributes><attribute name="ccdproof-name" value="train.belt"/></attributes><float value="0.02"/></define-basic-event>
  </model-data>
</opsa-mef>
