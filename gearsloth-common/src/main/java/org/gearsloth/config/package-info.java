/** The settings that store adapters are given, and the error that refuses them. */
@NullMarked
package org.gearsloth.config;

import org.jspecify.annotations.NullMarked;
