# Turns a program's --help into its manual page, so that the two cannot differ.
# Variables: page, summary, version.

function roff(text) {
  gsub(/\\/, "&e", text)
  gsub(/-/, "\\-", text)
  return text ~ /^[.']/ ? "\\&" text : text
}

function section(title) {
  print ".SH " title
  current = title
  in_paragraph = 0
}

BEGIN {
  printf ".TH %s 1 \"\" \"Gearsloth %s\" \"Gearsloth Manual\"\n.nh\n.ad l\n", toupper(page), version
  section("NAME")
  print page " \\- " roff(summary)
  section("SYNOPSIS")
}

/^$/ {
  in_paragraph = 0
  past_usage = 1
  next
}

!past_usage {
  sub(/^(Usage:)? +/, "")
  print roff($0) "\n.br"
  next
}

/^[A-Z][^.]*:$/ && !in_paragraph {
  sub(/:$/, "")
  section(toupper($0))
  next
}

# An entry of a list: a flag or a subcommand, then its meaning. Deeper lines go on with the meaning.
/^  [^ ]/ || /^      -/ {
  sub(/^ +/, "")
  gap = match($0, /  +/) ? RSTART : length($0) + 1
  print ".TP\n\\fB" roff(substr($0, 1, gap - 1)) "\\fR"
  if (RSTART) print roff(substr($0, gap + RLENGTH))
  if (current == "SUBCOMMANDS") related = related ".BR " page "\\-" $1 " (1),\n"
  next
}

/^ / {
  sub(/^ +/, "")
  print roff($0)
  next
}

{
  if (current == "SYNOPSIS") section("DESCRIPTION")
  else if (!in_paragraph) print ".PP"
  in_paragraph = 1
  print roff($0)
}

END {
  section("ENVIRONMENT")
  print ".TP\n.B JAVA_HOME\nThe Java to use, in place of the one on the path."
  print ".TP\n.B JAVA_OPTS\nOptions for the JVM."
  print ".TP\n.B GEARSLOTH_CLASSPATH\nMore jars to find controllers and stores in."
  section("FILES")
  print ".TP\n.I gearsloth.json\nThe configuration: the first in the working directory,"
  print ".IR ~/.gearsloth ,\n.I /etc/gearsloth\nor the install directory."
  section("SEE ALSO")
  if (page != "gearsloth") print ".BR gearsloth (1),"
  if (page != "gearslothd") print ".BR gearslothd (1),"
  print related ".BR gearmand (8)"
  print ".PP\nThe full manual is in\n.I /usr/share/doc/gearsloth\\-common/docs\nor in\n.I docs\nin the install directory."
}
