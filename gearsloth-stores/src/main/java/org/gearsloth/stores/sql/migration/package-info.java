/** Sets a database up, or brings it from an earlier format or from Gearsloth 0.3. */
@NullMarked
package org.gearsloth.stores.sql.migration;

import org.jspecify.annotations.NullMarked;
