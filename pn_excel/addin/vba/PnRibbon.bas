Attribute VB_Name = "PnRibbon"
Option Explicit

' Starts Python for a button. The build appends one callback for each button, and IsKnown.
' Nothing from the active workbook, not even its name, reaches a command line.

Public Sub Auto_Open()
    Application.OnKey "^+r", "'" & ThisWorkbook.Name & "'!PnShortcut"
End Sub

Public Sub Auto_Close()
    Application.OnKey "^+r"
End Sub

Public Sub PnShortcut()
    Launch "recompute()", True
End Sub

Private Function Setting(ByVal settingRow As Long) As String
    Setting = ThisWorkbook.Worksheets(1).Cells(settingRow, 2).Value
End Function

Private Sub Launch(ByVal pythonCall As String, ByVal needsPlan As Boolean)
    Dim code As String, exitCode As Long
    ' A shape in any workbook can name even a private macro and give it arguments.
    If Not IsKnown(pythonCall) Then Exit Sub
    If ActiveWorkbook Is Nothing Then
        If needsPlan Then
            MsgBox Setting(3), vbInformation, "pn_excel"
            Exit Sub
        End If
        Workbooks.Add ' xlwings finds Excel through a workbook's window
    End If
    code = "import pn_excel.addin.ribbon as ribbon; ribbon." & pythonCall

    ' -P keeps the current folder, which may hold files that came with a workbook, off Python's path.
    exitCode = 1
    On Error Resume Next
#If Mac Then
    AppleScriptTask "pn_excel.applescript", "VbaHandler", "false|'" & Replace(Setting(2), "'", "'\''") & "' -P|" & _
        code & "|pn_excel.xlam|Microsoft Excel|" & Environ("HOME") & "/pn_excel.log"
    exitCode = Err.Number
#Else
    Dim launcher As Object
    Set launcher = CreateObject("WScript.Shell")
    exitCode = launcher.Run("""" & Setting(2) & """ -P -c """ & code & """ --wb=pn_excel.xlam --from_xl=1 --hwnd=" & _
        Application.Hwnd, 0, True)
#End If
    On Error GoTo 0
    If exitCode <> 0 Then MsgBox Setting(4), vbCritical, "pn_excel"
End Sub
