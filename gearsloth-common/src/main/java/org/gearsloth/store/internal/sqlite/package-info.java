/** The SQLite store. Not a supported API. */
@NullMarked
package org.gearsloth.store.internal.sqlite;

import org.jspecify.annotations.NullMarked;
