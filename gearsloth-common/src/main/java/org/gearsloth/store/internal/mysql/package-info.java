/** The MySQL and MariaDB store. Not a supported API. */
@NullMarked
package org.gearsloth.store.internal.mysql;

import org.jspecify.annotations.NullMarked;
