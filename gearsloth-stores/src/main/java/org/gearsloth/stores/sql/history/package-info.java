/** The records of ended tasks as SQL. */
@NullMarked
package org.gearsloth.stores.sql.history;

import org.jspecify.annotations.NullMarked;
