; For one user, offline, with no administrator rights. /S runs it silently, and /LANGUAGE=en or ja overrides Windows'.
; Exit codes: 0 done, 2 failed, 3 Excel or pn_excel is still running.
Unicode true
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID ${PACKING}
Name "pn_excel"
OutFile "${OUT}"
BrandingText "pn_excel ${VERSION}"

!include MUI2.nsh
!include FileFunc.nsh
!include LogicLib.nsh

!define HOME "$LOCALAPPDATA\Programs\pn_excel"
!define ADDIN "$APPDATA\Microsoft\Excel\XLSTART\pn_excel.xlam"
!define MANUAL "${HOME}\python\Lib\site-packages\pn_excel\manual"
!define SPARES "$LOCALAPPDATA\pn_excel\spare"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\pn_excel"
; Not $SENDTO, which is empty where the folder is yet to be made.
!define SEND_TO "$APPDATA\Microsoft\Windows\SendTo"

!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_TEXT "$(Finished)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Japanese

LangString Welcome ${LANG_ENGLISH} "This adds a pn_excel tab to Excel, for you alone. It needs no administrator rights and no internet, and touches no workbook.$\n$\nThe licences of what it brings are in LICENSES.txt, in ${HOME}."
LangString Welcome ${LANG_JAPANESE} "Excel に pn_excel タブを追加します（現在のユーザーのみ）。管理者権限もインターネット接続も不要で、ブックには触れません。$\n$\n同梱ソフトウェアのライセンスは、${HOME} の LICENSES.txt にあります。"
LangString Finished ${LANG_ENGLISH} "Start Excel, or restart it, and open the pn_excel tab.$\n$\nIf your firm blocks macros, right-click a closed workbook and choose Send to, Recompute with pn_excel."
LangString Finished ${LANG_JAPANESE} "Excel を起動（起動中なら再起動）して、pn_excel タブを開いてください。$\n$\nマクロが禁止されている場合は、閉じたブックを右クリックして「送る」から「pn_excel で再計算」を選んでください。"
LangString CloseExcel ${LANG_ENGLISH} "pn_excel is in use. Save your work, close every Excel and pn_excel window, and click Retry."
LangString CloseExcel ${LANG_JAPANESE} "pn_excel は使用中です。作業を保存し、Excel と pn_excel のウィンドウをすべて閉じてから「再試行」をクリックしてください。"
LangString NoRoom ${LANG_ENGLISH} "The files could not be put in place. See that the disk has room, and try again."
LangString NoRoom ${LANG_JAPANESE} "ファイルを配置できませんでした。ディスクの空き容量を確認して、もう一度実行してください。"
LangString NoAddin ${LANG_ENGLISH} "The Excel tab could not be added. To see why, choose Check pn_excel in the Start menu."
LangString NoAddin ${LANG_JAPANESE} "Excel のタブを追加できませんでした。原因を調べるには、スタートメニューの「pn_excel の診断」を選んでください。"

Var Code ; of the language

; Excel holds its add-in open, and a running program cannot be written to. We never close either ourselves.
; A program that has just ended holds its file a little longer, so we try for PATIENCE half seconds before we ask.
!macro WaitFor FILE PATIENCE
  StrCpy $R9 ${PATIENCE}
  ${DoWhile} ${FileExists} "${FILE}"
    System::Call 'kernel32::CreateFileW(w "${FILE}", i 0xC0000000, i 0, p 0, i 3, i 0, p 0) p .r0 ?e'
    Pop $1
    ${If} $0 <> -1
      System::Call 'kernel32::CloseHandle(p r0)'
      ${Break}
    ${ElseIf} $1 <> 32
      ${Break}
    ${ElseIf} $R9 > 0
      IntOp $R9 $R9 - 1
      Sleep 500
    ${ElseIf} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(CloseExcel)" /SD IDCANCEL IDCANCEL`
      SetErrorLevel 3
      Quit
    ${EndIf}
  ${Loop}
!macroend

; A spare is our Python waiting for a click. It has no window that the planner could close, and nothing to lose.
!macro EndSpares
  ${If} ${FileExists} "${SPARES}\*.spare"
    ExecWait '"${HOME}\python\pythonw.exe" -P -m pn_excel.addin.spare.control'
  ${EndIf}
!macroend

!macro WaitUntilUnused
  !insertmacro WaitFor "${ADDIN}" 0
  !insertmacro EndSpares
  !insertmacro WaitFor "${HOME}\python\python.exe" 40
  !insertmacro WaitFor "${HOME}\python\pythonw.exe" 40
!macroend

!macro DeleteShortcuts
  Delete "${SEND_TO}\Recompute with pn_excel.lnk"
  Delete "${SEND_TO}\pn_excel で再計算.lnk"
  Delete "$SMPROGRAMS\Check pn_excel.lnk"
  Delete "$SMPROGRAMS\pn_excel の診断.lnk"
  Delete "$SMPROGRAMS\pn_excel manual.lnk"
  Delete "$SMPROGRAMS\pn_excel マニュアル.lnk"
!macroend

!macro Fail TEXT
  MessageBox MB_ICONSTOP "${TEXT}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

!macro Shortcut FILE TASK
  CreateShortcut "${FILE}.lnk" "${HOME}\python\pythonw.exe" "-P -m pn_excel.addin.window $Code ${TASK}"
!macroend

Function .onInit
  StrCpy $INSTDIR "${HOME}" ; never a folder of the planner's, since an upgrade deletes in it
  ${GetParameters} $0
  ${GetOptions} $0 "/LANGUAGE=" $Code
  ${If} $Code == ""
    ReadRegStr $Code HKCU "${KEY}" Language
  ${EndIf}
  ${If} $Code == "ja"
    StrCpy $LANGUAGE ${LANG_JAPANESE}
  ${ElseIf} $Code == "en"
    StrCpy $LANGUAGE ${LANG_ENGLISH}
  ${EndIf}
  StrCpy $Code "en"
  ${IfThen} $LANGUAGE == ${LANG_JAPANESE} ${|} StrCpy $Code "ja" ${|}
FunctionEnd

Section
  !insertmacro WaitUntilUnused
  ; The old release goes only once the new one is whole.
  RMDir /r "${HOME}\python.new"
  RMDir /r "${HOME}\python.old"
  ClearErrors
  SetOutPath "${HOME}\python.new"
  File /r "${WORK}/python/*"
  SetOutPath "${HOME}"
  ${IfNot} ${Errors}
  ${AndIf} ${FileExists} "${HOME}\python\*"
    Rename "${HOME}\python" "${HOME}\python.old"
  ${EndIf}
  ${If} ${Errors}
    RMDir /r "${HOME}\python.new"
    !insertmacro Fail "$(NoRoom)"
  ${EndIf}
  Rename "${HOME}\python.new" "${HOME}\python"
  ${If} ${Errors}
    Rename "${HOME}\python.old" "${HOME}\python"
    !insertmacro Fail "$(NoRoom)"
  ${EndIf}
  RMDir /r "${HOME}\python.old"

  File "${WORK}/LICENSES.txt"
  FileOpen $0 "${HOME}\pn-excel.cmd" w
  FileWrite $0 '@"%~dp0python\python.exe" -P -m pn_excel %*$\r$\n'
  FileClose $0
  WriteUninstaller "${HOME}\Uninstall.exe"
  WriteRegStr HKCU "${KEY}" DisplayName "pn_excel"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" Language $Code
  WriteRegStr HKCU "${KEY}" InstallLocation "${HOME}"
  WriteRegStr HKCU "${KEY}" UninstallString '"${HOME}\Uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"${HOME}\Uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1

  !insertmacro DeleteShortcuts
  CreateDirectory "${SEND_TO}"
  ${If} $Code == "ja"
    !insertmacro Shortcut "${SEND_TO}\pn_excel で再計算" recompute
    !insertmacro Shortcut "$SMPROGRAMS\pn_excel の診断" doctor
    CreateShortcut "$SMPROGRAMS\pn_excel マニュアル.lnk" "${MANUAL}\getting-started-ja.html"
  ${Else}
    !insertmacro Shortcut "${SEND_TO}\Recompute with pn_excel" recompute
    !insertmacro Shortcut "$SMPROGRAMS\Check pn_excel" doctor
    CreateShortcut "$SMPROGRAMS\pn_excel manual.lnk" "${MANUAL}\index.html"
  ${EndIf}

  ; The add-in holds the path of this Python, so it is built here.
  ExecWait '"${HOME}\python\pythonw.exe" -P -m pn_excel addin install --language $Code' $0
  ${IfNot} ${FileExists} "${ADDIN}"
  ${OrIf} $0 != 0
    !insertmacro Fail "$(NoAddin)"
  ${EndIf}
  ; This compiles what Recompute loads, so that the first click is as quick as any other.
  ExecWait '"${HOME}\python\pythonw.exe" -P -c "import pn_excel.actions.recompute, pn_excel.hosts.live"'
SectionEnd

; By name, so that a workbook that was saved in one of these folders stays.
Section Uninstall
  !insertmacro WaitUntilUnused
  SetOutPath "$TEMP"
  Delete "${ADDIN}"
  !insertmacro DeleteShortcuts
  RMDir /r "${HOME}\python"
  RMDir /r "${HOME}\python.new"
  RMDir /r "${HOME}\python.old"
  RMDir /r "$LOCALAPPDATA\pn_excel\com-3.13"
  RMDir /r "$LOCALAPPDATA\pn_excel\undo"
  RMDir /r "${SPARES}"
  RMDir "$LOCALAPPDATA\pn_excel"
  Delete "$PROFILE\pn_excel-error.log"
  Delete "$PROFILE\pn_excel-self-test.txt"
  Delete "${HOME}\LICENSES.txt"
  Delete "${HOME}\pn-excel.cmd"
  Delete "${HOME}\Uninstall.exe"
  DeleteRegKey HKCU "${KEY}"
  RMDir "${HOME}"
SectionEnd
