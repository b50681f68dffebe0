Attribute VB_Name = "PnClick"
Option Explicit

' One click at a time, and Excel as it was afterwards. This is kept here because Python may die at any moment.

Private working As Boolean, stopWanted As Boolean
Private bookClicked As String, scratchBook As String, lastWords As String
Private modesKept As Boolean, keptUpdating As Boolean, keptEvents As Boolean, keptAlerts As Boolean
Private keptCalculation As Long
Private timerMacro As String, timerDue As Date

' They are on a sheet because VBA source cannot hold Unicode.
Public Function Setting(ByVal key As String) As String
    Dim r As Long
    For r = 1 To 20
        If ThisWorkbook.Worksheets(1).Cells(r, 1).Value = key Then
            Setting = ThisWorkbook.Worksheets(1).Cells(r, 2).Value
            Exit Function
        End If
    Next r
End Function

Public Function MacroName(ByVal procedure As String) As String
    MacroName = "'" & ThisWorkbook.Name & "'!" & procedure
End Function

Public Function IsWorking() As Boolean
    IsWorking = working
End Function

' On macOS the planner may have turned to another by the time that Python asks.
Public Function ClickedBook() As String
    ClickedBook = bookClicked
End Function

Public Sub BeginClick()
    CancelTimer
    working = True
    stopWanted = False
    lastWords = ""
    bookClicked = ActiveWorkbook.Name
    Application.StatusBar = Setting("working")
    Application.Cursor = xlWait
End Sub

Public Sub EndClick()
    If Not working Then Exit Sub
    working = False
    On Error Resume Next ' one that fails must not keep the others from running
    If scratchBook <> "" Then Workbooks(scratchBook).Close False
    scratchBook = ""
    RestoreModes
    Application.Cursor = xlDefault
    If lastWords = "" Then
        Application.StatusBar = False
    Else
        Application.StatusBar = lastWords
        SetTimer "PnClearStatus", 15
    End If
End Sub

Public Sub KeepModes()
    If modesKept Then Exit Sub
    keptUpdating = Application.ScreenUpdating
    keptEvents = Application.EnableEvents
    keptAlerts = Application.DisplayAlerts
    keptCalculation = Application.Calculation
    modesKept = True
End Sub

Public Sub RestoreModes()
    If Not modesKept Then Exit Sub
    modesKept = False
    On Error Resume Next ' Calculation cannot be set with no workbook open
    Application.Calculation = keptCalculation
    Application.DisplayAlerts = keptAlerts
    Application.EnableEvents = keptEvents
    Application.ScreenUpdating = keptUpdating
End Sub

Public Sub NoteScratch(ByVal bookName As String)
    If working Then scratchBook = bookName
End Sub

Public Sub LeaveStatus(ByVal message As String)
    lastWords = message
End Sub

' Whether the planner has asked to stop.
Public Function ShowProgress(ByVal message As String) As Boolean
    Application.StatusBar = message
    ShowProgress = stopWanted
End Function

Public Sub StopWork()
    stopWanted = working
End Sub

' There is only ever one, so an earlier timer cannot wipe a later message.
Public Sub SetTimer(ByVal procedure As String, ByVal seconds As Integer)
    CancelTimer
    timerMacro = MacroName(procedure)
    timerDue = Now + TimeSerial(0, 0, seconds)
    Application.OnTime timerDue, timerMacro
End Sub

Public Sub CancelTimer()
    On Error Resume Next ' it may have run
    If timerMacro <> "" Then Application.OnTime timerDue, timerMacro, , False
    timerMacro = ""
End Sub

Public Sub PnClearStatus()
    If Not working Then Application.StatusBar = False
End Sub
