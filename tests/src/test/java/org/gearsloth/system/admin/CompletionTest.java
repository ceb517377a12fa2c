package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The completion for zsh. The test of the archive has that for bash. */
class CompletionTest {
    /** Stands in for the completion system, which needs a terminal, and prints what it is offered. */
    private static final String SYSTEM = """
            compadd() { print -l -- "$@" }
            _describe() { print -l -- "${(@P)2}" }
            file=$1; shift; words=("$@"); CURRENT=$#
            () { source $file }
            """;

    @TempDir
    Path dir;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hi                | history:list the tasks that have ended
            policy --         | --burst:let N of those go at once
            list --phase re   | retrying
            retry --          | --workflow:only this workflow's steps, with those of the workflows among them
            stats --          | --function:only this function, with its groups that have the most waiting
            """)
    void zshIsOfferedSubcommandsFlagsAndValues(String typed, String offered) {
        String file = Site.ROOT.resolve("packaging/completion.zsh").toString();
        String[] command = {"zsh", "-fc", "set -- $1 $2 ${=3}\n" + SYSTEM, "zsh", file, Site.BIN + "/gearsloth", typed};

        assertThat(Operator.ended(0, Child.run(dir, Site.homeIn(dir), command))
                        .out()
                        .lines())
                .contains(offered);
    }
}
