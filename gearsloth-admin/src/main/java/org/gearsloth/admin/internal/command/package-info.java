/** The {@code gearsloth} command, with a class for each subcommand. */
@NullMarked
package org.gearsloth.admin.internal.command;

import org.jspecify.annotations.NullMarked;
