/** Runs a {@link org.gearsloth.daemon.Controller}, and keeps the promises for it. Not a supported API. */
@NullMarked
package org.gearsloth.daemon.internal.control;

import org.jspecify.annotations.NullMarked;
