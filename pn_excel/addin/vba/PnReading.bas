Attribute VB_Name = "PnReading"
Option Explicit

' Cells as text. xlwings' own reading fails on a date out of range on Windows, and on an error value on macOS.

' Row by row with tabs between. Each begins with a letter for its kind, and an empty cell is nothing.
Public Function ValuesOf(ByVal block As Range) As String
    Dim values As Variant, found() As String, r As Long, c As Long, wide As Long
    values = block.Value2
    If Not IsArray(values) Then
        ValuesOf = Written(values)
        Exit Function
    End If
    wide = UBound(values, 2)
    ReDim found(0 To UBound(values, 1) * wide - 1)
    For r = 1 To UBound(values, 1)
        For c = 1 To wide
            If Not IsEmpty(values(r, c)) Then found((r - 1) * wide + c - 1) = Written(values(r, c))
        Next c
    Next r
    ValuesOf = Join(found, vbTab)
End Function

Private Function Written(ByVal content As Variant) As String
    Select Case VarType(content)
        Case vbEmpty: Written = ""
        Case vbString: Written = "s" & Escaped(content)
        Case vbBoolean: Written = "b" & IIf(content, "1", "")
        Case vbError: Written = "e" & CStr(content)
        Case Else: Written = "n" & Str(content) ' Str writes a point in every locale
    End Select
End Function

' The number formats or the indents of one-column blocks. A line for each run: column, first row, rows and value.
Public Function RunsOf(ByVal target As Worksheet, ByVal addresses As Variant, ByVal wantsIndents As Boolean) As String
    Dim i As Long
    For i = 0 To UBound(addresses)
        RunsOf = RunsOf & Runs(target.Range(addresses(i)), wantsIndents)
    Next i
End Function

Private Function Runs(ByVal block As Range, ByVal wantsIndents As Boolean) As String
    Dim size As Long, half As Long, common As Variant
    size = block.Rows.Count
    If wantsIndents Then common = block.IndentLevel Else common = block.NumberFormat
    If Not IsNull(common) Then
        Runs = block.Column & " " & block.Row & " " & size & " " & Escaped(CStr(common)) & vbTab
    ElseIf size > 1 Then ' mixed
        half = size \ 2
        Runs = Runs(block.Resize(half, 1), wantsIndents) & Runs(block.Offset(half, 0).Resize(size - half, 1), wantsIndents)
    End If
End Function

' How deep each row is grouped, as one digit.
Public Function RowGroups(ByVal target As Worksheet, ByVal lastRow As Long) As String
    Dim r As Long, found() As String
    ReDim found(1 To lastRow)
    For r = 1 To lastRow
        found(r) = target.Rows(r).OutlineLevel - 1
    Next r
    RowGroups = Join(found, "")
End Function
