/** The databases that contenders keep their tasks in. */
@NullMarked
package org.gearsloth.bench.database;

import org.jspecify.annotations.NullMarked;
