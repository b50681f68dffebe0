Attribute VB_Name = "PnService"
Option Explicit

' Python's one way into this add-in. A request is a name and its arguments, and an answer is "=" and a value, or "!"
' and an error. Both are one string, never empty, which macOS passes on unchanged. No error reaches Excel's own
' dialog, whose End button would make us forget the planner's modes.

Public Function PnCall(ByVal request As String) As String
    Dim given() As String
    On Error GoTo failed
    ' Outside a click it could only be a shape in somebody's workbook that calls.
    If Not IsWorking() Then Err.Raise 5
    given = Fields(request)
    PnCall = "=" & Answer(given)
    Exit Function
failed:
    PnCall = "!" & Err.Number & " " & Err.Description
End Function

Public Function Fields(ByVal joined As String) As Variant
    Dim found() As String, i As Long
    found = Split(joined, vbTab)
    For i = 0 To UBound(found)
        found(i) = Replace(Replace(Replace(Replace(found(i), "~1", vbTab), "~2", vbLf), "~3", vbCr), "~0", "~")
    Next i
    Fields = found
End Function

Public Function Escaped(ByVal words As String) As String
    Escaped = Replace(Replace(Replace(Replace(words, "~", "~0"), vbTab, "~1"), vbLf, "~2"), vbCr, "~3")
End Function

' CStr(True) is a word of Excel's language.
Public Function Flag(ByVal isSo As Boolean) As String
    If isSo Then Flag = "1"
End Function

Private Function Answer(given() As String) As String
    Select Case given(0)
        Case "Language": Answer = Setting("language")
        Case "Version": Answer = Application.Version & " " & Application.OperatingSystem
        Case "ClickedBook": Answer = ClickedBook()
        Case "KeepModes": KeepModes
        Case "RestoreModes": RestoreModes
        Case "NoteScratch": NoteScratch given(1)
        Case "ShowProgress": Answer = Flag(ShowProgress(given(1)))
        Case "LeaveStatus": LeaveStatus given(1)
        Case "TakeKeystrokes": TakeKeystrokes given(1) <> ""
        Case "ExpectEnd": ExpectEnd
        Case "SecondsSinceClick": Answer = Str(SecondsSinceClick())
        Case "ForgetImprints": ForgetImprints
        Case "ActivateBook": Workbooks(given(1)).Activate
        Case "OpenAsNew": Answer = Workbooks.Add(given(1)).Name
        Case "AskText", "AskOpen", "AskOpenSeveral", "AskSave": Answer = Asked(given)
        Case "Uses1904": Answer = Flag(Workbooks(given(1)).Date1904)
        Case "StructureLocked": Answer = Flag(Workbooks(given(1)).ProtectStructure)
        Case "SaveCopy": Workbooks(given(1)).SaveCopyAs given(2)
        Case "View": Answer = ViewOf(Workbooks(given(1)))
        Case "ShowView": ShowView Workbooks(given(1)), given
        Case "Selection": Answer = SelectionOf(Workbooks(given(1)))
        Case "Markers": Answer = MarkersOf(Workbooks(given(1)))
        Case "Names": Answer = NamesOf(Workbooks(given(1)))
        Case "HasOpenCells": Answer = Flag(HasOpenCells(Workbooks(given(1)), given(2)))
        Case "Edit": Answer = RunOperations(Workbooks(given(1)), given)
        Case "KeepStep": KeepStep given(1), given(2), given(3)
        Case "LastStep": Answer = LastStep(given(1))
        Case "DropStep": DropStep given(1)
        Case Else: Answer = AboutSheet(Workbooks(given(1)).Worksheets(given(2)), given)
    End Select
End Function

Private Function AboutSheet(ByVal target As Worksheet, given() As String) As String
    Select Case given(0)
        Case "SheetLocked": AboutSheet = Flag(target.ProtectContents)
        Case "ActivateSheet": target.Activate
        Case "Extent": AboutSheet = ExtentOf(target.UsedRange)
        Case "Values": AboutSheet = ValuesOf(target.Range(given(3)))
        Case "Blocks": AboutSheet = ValuesOfBlocks(target, Split(given(3)))
        Case "Imprint": AboutSheet = ImprintOf(target)
        Case "KeepImprint": KeepImprint target, given(3)
        Case "Patch"
            ForgetImprint target
            PaintBeside target, given
        Case "Notice": SetNotice target, given(3), given(4)
        Case "NumberFormats", "Indents": AboutSheet = RunsOf(target, Split(given(3)), given(0) = "Indents")
        Case "Typed": AboutSheet = TypedOn(target, given(3) <> "")
        Case "Survey": AboutSheet = SurveyOf(target, given(3))
        Case "State": AboutSheet = StateOf(target, Val(given(3)), given(4))
        Case "Paint": PaintBeside target, given
        Case "RowGroups": AboutSheet = RowGroups(target, Val(given(3)))
        Case "MergedWidth": AboutSheet = target.Range(given(3)).MergeArea.Columns.Count
        Case "BeginRefill"
            ForgetImprint target
            ShowAllRows target
        Case "Filter": SetFilter target, given(3), given(4)
        Case "Freeze": Freeze target, Val(given(3)), Val(given(4))
        Case "KeepLinksInside": KeepLinksInside target
        Case "Printing": SetPrinting target, given(3), given(4), given(5), given(6), given(7)
        Case "Paper": SetPaper target, Val(given(3)), Val(given(4)), given(5) <> ""
        Case "PageBreaks": SetPageBreaks target, given(3)
        Case "DeleteCharts": DeleteCharts target
        Case "TakeCharts": TakeCharts target, target.Parent.Worksheets(given(3))
        Case "Protect": target.Protect
        Case "Unprotect": target.Unprotect
        Case Else: Err.Raise 5
    End Select
End Function

' The paths that the planner chooses, with tabs between. Excel for Mac's dialog takes only one.
Private Function SeveralFiles(ByVal title As String) As String
    Dim chosen As Variant, i As Long
#If Mac Then
    chosen = Application.GetOpenFilename(, , title)
#Else
    chosen = Application.GetOpenFilename(, , title, , True)
#End If
    If VarType(chosen) = vbString Then SeveralFiles = Escaped(chosen)
    If Not IsArray(chosen) Then Exit Function
    For i = LBound(chosen) To UBound(chosen)
        SeveralFiles = SeveralFiles & Escaped(chosen(i)) & vbTab
    Next i
End Function

Private Function Asked(given() As String) As String
    Dim chosen As Variant
    Application.Cursor = xlDefault
    Select Case given(0)
        Case "AskText": chosen = InputBox(given(1), "pn_excel", given(2))
        Case "AskOpen": chosen = Application.GetOpenFilename(, , given(1))
        Case "AskOpenSeveral": chosen = SeveralFiles(given(1))
        Case "AskSave": chosen = Application.GetSaveAsFilename(given(2), , , given(1))
    End Select
    Application.Cursor = xlWait
    If VarType(chosen) = vbString Then Asked = chosen
End Function
