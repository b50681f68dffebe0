Attribute VB_Name = "PnService"
Option Explicit

' What Python asks of Excel where xlwings has no call that works on both Windows and macOS.

Public Function PnLanguage() As String
    PnLanguage = ThisWorkbook.Worksheets(1).Cells(5, 2).Value
End Function

Public Function PnUses1904(ByVal bookName As String) As Boolean
    PnUses1904 = Workbooks(bookName).Date1904
End Function

Public Function PnStructureLocked(ByVal bookName As String) As Boolean
    PnStructureLocked = Workbooks(bookName).ProtectStructure
End Function

Public Function PnSheetLocked(ByVal bookName As String, ByVal sheetName As String) As Boolean
    PnSheetLocked = Workbooks(bookName).Worksheets(sheetName).ProtectContents
End Function

Public Sub PnShowAllRows(ByVal bookName As String, ByVal sheetName As String)
    Dim target As Worksheet
    Set target = Workbooks(bookName).Worksheets(sheetName)
    Do While target.ListObjects.Count > 0
        target.ListObjects(1).Unlist
    Loop
    If target.FilterMode Then target.ShowAllData
    target.Cells.ClearOutline
End Sub

' Each error value in the block, as row,column,text. Rows and columns count from the block's corner.
Public Function PnErrorCells(ByVal bookName As String, ByVal sheetName As String, ByVal address As String) As String
    Dim block As Range, values As Variant, r As Long, c As Long, found As String
    Set block = Workbooks(bookName).Worksheets(sheetName).Range(address)
    values = block.Value
    If Not IsArray(values) Then Exit Function
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If IsError(values(r, c)) Then found = found & r & "," & c & "," & Replace(block.Cells(r, c).Text, " ", "") & " "
        Next c
    Next r
    PnErrorCells = found
End Function

' The rows of a one-column block that show a number as a percentage.
Public Function PnPercentRows(ByVal bookName As String, ByVal sheetName As String, ByVal address As String) As String
    PnPercentRows = PercentRows(Workbooks(bookName).Worksheets(sheetName).Range(address))
End Function

Private Function PercentRows(ByVal block As Range) As String
    Dim size As Long, half As Long, r As Long, found As String
    size = block.Rows.Count
    If IsNull(block.NumberFormat) Then ' mixed
        half = size \ 2
        found = PercentRows(block.Resize(half, 1)) & PercentRows(block.Offset(half, 0).Resize(size - half, 1))
    ElseIf InStr(Replace(Replace(block.NumberFormat, """%""", ""), "\%", ""), "%") > 0 Then
        For r = 0 To size - 1
            found = found & (block.Row + r) & " "
        Next r
    End If
    PercentRows = found
End Function

' Each indented row of a one-column block, and its indent.
Public Function PnIndents(ByVal bookName As String, ByVal sheetName As String, ByVal address As String) As String
    PnIndents = Indents(Workbooks(bookName).Worksheets(sheetName).Range(address))
End Function

Private Function Indents(ByVal block As Range) As String
    Dim size As Long, half As Long, r As Long, found As String, depth As Variant
    size = block.Rows.Count
    depth = block.IndentLevel
    If IsNull(depth) Then ' mixed
        half = size \ 2
        found = Indents(block.Resize(half, 1)) & Indents(block.Offset(half, 0).Resize(size - half, 1))
    ElseIf depth > 0 Then
        For r = 0 To size - 1
            found = found & (block.Row + r) & " " & depth & " "
        Next r
    End If
    Indents = found
End Function

' Each grouped row of the block, and how deep it is grouped.
Public Function PnRowGroups(ByVal bookName As String, ByVal sheetName As String, ByVal address As String) As String
    Dim target As Worksheet, r As Long, depth As Long, found As String
    Set target = Workbooks(bookName).Worksheets(sheetName)
    For r = 1 To target.Range(address).Rows.Count
        depth = target.Rows(r).OutlineLevel - 1
        If depth > 0 Then found = found & r & " " & depth & " "
    Next r
    PnRowGroups = found
End Function

Public Function PnMergedWidth(ByVal bookName As String, ByVal sheetName As String, ByVal address As String) As Long
    PnMergedWidth = Workbooks(bookName).Worksheets(sheetName).Range(address).MergeArea.Columns.Count
End Function

' The book itself stays as it is, saved or not.
Public Sub PnSaveCopy(ByVal bookName As String, ByVal fileName As String)
    Workbooks(bookName).SaveCopyAs fileName
End Sub

Public Sub PnSetPrinting(ByVal bookName As String, ByVal sheetName As String, ByVal titleRows As String, ByVal leftText As String, ByVal centreText As String, ByVal paper As Long)
    On Error Resume Next ' Excel refuses these where no printer is installed
    With Workbooks(bookName).Worksheets(sheetName).PageSetup
        ' Each change asks the printer, which is slow, so only what differs is set.
        If .PrintTitleRows <> titleRows Then .PrintTitleRows = titleRows
        If .LeftFooter <> leftText Then .LeftFooter = leftText
        If .CenterFooter <> centreText Then .CenterFooter = centreText
        If .PaperSize <> paper Then .PaperSize = paper
    End With
End Sub

Public Sub PnSetChartRange(ByVal bookName As String, ByVal sheetName As String, ByVal least As Double, ByVal most As Double)
    On Error Resume Next ' the planner may have deleted the chart
    With Workbooks(bookName).Worksheets(sheetName).ChartObjects("pn_excel chart").Chart.Axes(1)
        .MinimumScale = 0
        .MaximumScale = most
        .MinimumScale = least
    End With
End Sub

Public Sub PnOpenAsNew(ByVal fileName As String)
    Workbooks.Add fileName
End Sub

Public Function PnAskText(ByVal question As String) As String
    PnAskText = InputBox(question, "pn_excel")
End Function

Public Function PnAskOpen(ByVal title As String) As String
    Dim chosen As Variant
    chosen = Application.GetOpenFilename(, , title)
    If VarType(chosen) = vbString Then PnAskOpen = chosen
End Function

Public Function PnAskSave(ByVal title As String, ByVal suggestion As String) As String
    Dim chosen As Variant
    chosen = Application.GetSaveAsFilename(suggestion, , , title)
    If VarType(chosen) = vbString Then PnAskSave = chosen
End Function

Public Sub PnShowStatus(ByVal message As String)
    Application.StatusBar = message
    Application.OnTime Now + TimeSerial(0, 0, 15), "'" & ThisWorkbook.Name & "'!PnClearStatus"
End Sub

Public Sub PnClearStatus()
    Application.StatusBar = False
End Sub
