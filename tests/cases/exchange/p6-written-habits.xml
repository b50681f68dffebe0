<?xml version="1.0" encoding="utf-8"?>
<!-- Model-written, after the habits of files that P6 8.4 and 20.12 wrote. -->
<APIBusinessObjects xmlns="http://xmlns.oracle.com/Primavera/P6Professional/V20.12/API/BusinessObjects" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <Currency><ExchangeRate>1</ExchangeRate><Id>EGP</Id><Name>Pound</Name><ObjectId>3</ObjectId></Currency>
  <UDFType><DataType>Double</DataType><ObjectId>9</ObjectId><SubjectArea>Activity</SubjectArea><Title>Pour volume</Title></UDFType>
  <NotebookTopic><AvailableForActivity>1</AvailableForActivity><Name>Method</Name><ObjectId>8</ObjectId></NotebookTopic>
  <OBS><Name>Enterprise</Name><ObjectId>540</ObjectId></OBS>
  <Calendar>
    <HoursPerDay>8</HoursPerDay><IsDefault>1</IsDefault><Name>Site</Name><ObjectId>5</ObjectId><ProjectObjectId xsi:nil="true" /><Type>Global</Type>
    <StandardWorkWeek>
      <StandardWorkHours><DayOfWeek>Sunday</DayOfWeek><WorkTime xsi:nil="true" /></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Monday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Tuesday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Wednesday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Thursday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Friday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Saturday</DayOfWeek><WorkTime xsi:nil="true" /></StandardWorkHours>
    </StandardWorkWeek>
    <HolidayOrExceptions>
      <HolidayOrException><Date>2027-03-08T00:00:00</Date><WorkTime><Start>00:00:00</Start><Finish>23:59:00</Finish></WorkTime></HolidayOrException>
    </HolidayOrExceptions>
  </Calendar>
  <Calendar>
    <BaseCalendarObjectId>5</BaseCalendarObjectId><HoursPerDay>8</HoursPerDay><Name>Gang</Name><ObjectId>6</ObjectId><Type>Global</Type>
    <StandardWorkWeek>
      <StandardWorkHours><DayOfWeek>Sunday</DayOfWeek><WorkTime xsi:nil="true" /></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Monday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Tuesday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Wednesday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Thursday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Friday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>11:59:00</Finish></WorkTime><WorkTime><Start>13:00:00</Start><Finish>16:59:00</Finish></WorkTime></StandardWorkHours>
      <StandardWorkHours><DayOfWeek>Saturday</DayOfWeek><WorkTime xsi:nil="true" /></StandardWorkHours>
    </StandardWorkWeek>
  </Calendar>
  <Resource><CalendarObjectId>5</CalendarObjectId><Id>LAB</Id><Name>Labourer</Name><ObjectId>60</ObjectId><ResourceType>Labor</ResourceType></Resource>
  <ResourceRate><EffectiveDate>2026-01-01T00:00:00</EffectiveDate><MaxUnitsPerTime>2</MaxUnitsPerTime><ObjectId>61</ObjectId><PricePerUnit>50</PricePerUnit><ResourceObjectId>60</ResourceObjectId></ResourceRate>
  <ResourceRate><EffectiveDate>2027-06-01T00:00:00</EffectiveDate><MaxUnitsPerTime>4</MaxUnitsPerTime><ObjectId>62</ObjectId><PricePerUnit>55</PricePerUnit><ResourceObjectId>60</ResourceObjectId></ResourceRate>
  <ActivityCodeType><Length>4</Length><Name>Area</Name><ObjectId>7</ObjectId><Scope>Global</Scope></ActivityCodeType>
  <ActivityCode><CodeTypeObjectId>7</CodeTypeObjectId><CodeValue>N</CodeValue><Description>North</Description><ObjectId>70</ObjectId></ActivityCode>
  <Project>
    <ActivityDefaultCalendarObjectId>5</ActivityDefaultCalendarObjectId><CurrentBaselineProjectObjectId>2</CurrentBaselineProjectObjectId>
    <DataDate>2027-03-01T00:00:00</DataDate><Id>SLAB</Id><Name><![CDATA[Slab & ramp]]></Name><ObjectId>1</ObjectId>
    <PlannedStartDate>2027-03-01T00:00:00</PlannedStartDate><WBSObjectId>30</WBSObjectId>
    <WBS><Code>1</Code><Name>Concrete</Name><ObjectId>32</ObjectId><ProjectObjectId>1</ProjectObjectId><SequenceNumber>10</SequenceNumber></WBS>
    <Activity>
      <ActualStartDate xsi:nil="true" /><AtCompletionDuration>32</AtCompletionDuration><CalendarObjectId>5</CalendarObjectId>
      <GUID /><Id>A</Id><LevelingPriority>High</LevelingPriority><Name>Pour</Name><ObjectId>101</ObjectId>
      <PlannedDuration>32</PlannedDuration><PlannedFinishDate>2027-03-04T17:00:00</PlannedFinishDate><PlannedStartDate>2027-03-01T08:00:00</PlannedStartDate>
      <PrimaryConstraintType /><ProjectObjectId>1</ProjectObjectId><RemainingDuration>32.0000000000000066</RemainingDuration>
      <Status>Not Started</Status><Type>Task Dependent</Type><WBSObjectId>32</WBSObjectId>
      <Code><TypeObjectId>7</TypeObjectId><ValueObjectId>70</ValueObjectId></Code>
      <UDF><TypeObjectId>9</TypeObjectId><DoubleValue>12.5</DoubleValue></UDF>
    </Activity>
    <Activity>
      <ActualStartDate xsi:nil="true" /><AtCompletionDuration>24</AtCompletionDuration><CalendarObjectId>6</CalendarObjectId>
      <GUID /><Id>B</Id><LevelingPriority>High</LevelingPriority><Name>Strip</Name><ObjectId>102</ObjectId>
      <PlannedDuration>24</PlannedDuration><PlannedFinishDate>2027-03-10T17:00:00</PlannedFinishDate><PlannedStartDate>2027-03-05T08:00:00</PlannedStartDate>
      <PrimaryConstraintType /><ProjectObjectId>1</ProjectObjectId><RemainingDuration>24.0000000000000066</RemainingDuration>
      <Status>Not Started</Status><Type>Task Dependent</Type><WBSObjectId xsi:nil="true" />
    </Activity>
    <ResourceAssignment>
      <ActivityObjectId>101</ActivityObjectId><ObjectId>150</ObjectId><PlannedCost>1600</PlannedCost><PlannedUnits>32</PlannedUnits><PlannedUnitsPerTime>1</PlannedUnitsPerTime>
      <ProjectObjectId>1</ProjectObjectId><RemainingCost>1600</RemainingCost><RemainingUnits>32</RemainingUnits><RemainingUnitsPerTime>1</RemainingUnitsPerTime>
      <ResourceObjectId>60</ResourceObjectId><ResourceType>Labor</ResourceType>
    </ResourceAssignment>
    <Relationship>
      <Comments>Cure first</Comments><Lag>0</Lag><ObjectId>201</ObjectId><PredecessorActivityObjectId>101</PredecessorActivityObjectId><PredecessorProjectObjectId>1</PredecessorProjectObjectId>
      <SuccessorActivityObjectId>102</SuccessorActivityObjectId><SuccessorProjectObjectId>1</SuccessorProjectObjectId><Type>Finish to Start</Type>
    </Relationship>
    <ActivityNote><ActivityObjectId>101</ActivityObjectId><Note>&lt;p&gt;Pump from the road&lt;/p&gt;</Note><NotebookTopicObjectId>8</NotebookTopicObjectId><ObjectId>301</ObjectId><ProjectObjectId>1</ProjectObjectId></ActivityNote>
    <ActivityStep><ActivityObjectId>101</ActivityObjectId><Name>Check the formwork</Name><ObjectId>401</ObjectId><SequenceNumber>1</SequenceNumber></ActivityStep>
    <ActivityStep><ActivityObjectId>102</ActivityObjectId><Name>Sweep up</Name><ObjectId>402</ObjectId><SequenceNumber>2</SequenceNumber></ActivityStep>
  </Project>
  <BaselineProject>
    <DataDate>2027-02-26T00:00:00</DataDate><Id>SLAB - B1</Id><Name>Tender</Name><ObjectId>2</ObjectId><OriginalProjectObjectId>1</OriginalProjectObjectId>
    <PlannedStartDate>2027-02-26T00:00:00</PlannedStartDate><WBSObjectId>31</WBSObjectId>
    <Activity>
      <ActualStartDate xsi:nil="true" /><CalendarObjectId>5</CalendarObjectId>
      <GUID /><Id>B</Id><LevelingPriority>High</LevelingPriority><Name>Strip</Name><ObjectId>112</ObjectId>
      <PlannedDuration>24</PlannedDuration><PlannedFinishDate>2027-03-09T17:00:00</PlannedFinishDate><PlannedStartDate>2027-03-04T08:00:00</PlannedStartDate>
      <PrimaryConstraintType /><ProjectObjectId>2</ProjectObjectId><RemainingDuration>24.0000000000000066</RemainingDuration>
      <Status>Not Started</Status><Type>Task Dependent</Type><WBSObjectId xsi:nil="true" />
    </Activity>
  </BaselineProject>
</APIBusinessObjects>
