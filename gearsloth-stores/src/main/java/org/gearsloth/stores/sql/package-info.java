/** What the SQL of all databases is built from: statements, batches, dialects, and the order of locks. */
@NullMarked
package org.gearsloth.stores.sql;

import org.jspecify.annotations.NullMarked;
