/** Reads statuses, lists and counts. It changes nothing, and takes no lock. */
@NullMarked
package org.gearsloth.engine.query;

import org.jspecify.annotations.NullMarked;
