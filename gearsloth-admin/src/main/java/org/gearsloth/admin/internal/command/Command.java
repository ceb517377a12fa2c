package org.gearsloth.admin.internal.command;

import java.util.List;

/** A subcommand. Its {@code @Parameter} fields are filled before it runs. */
interface Command {
    /** Its help, up to the options that all have. */
    String usage();

    /** How many arguments it takes besides flags. */
    default int maxOperands() {
        return 0;
    }

    Exit run(List<String> operands, Session session);
}
