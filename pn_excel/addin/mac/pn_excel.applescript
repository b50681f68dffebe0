-- Excel may only run scripts from this folder. The work is done by pn_excel.sh, which lies beside this file.

on StartPython(pythonCode)
	return RunScript("start " & quoted form of pythonCode)
end StartPython

on AskOutcome(unused)
	return RunScript("outcome")
end AskOutcome

on RunScript(shellWords)
	return do shell script "/bin/sh \"$HOME/Library/Application Scripts/com.microsoft.Excel/pn_excel.sh\" " & shellWords
end RunScript
