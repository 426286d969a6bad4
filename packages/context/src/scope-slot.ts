/**
 * Names the slot of the ambient awilix scope, for packages that read it and must work without
 * awilix. Two installed copies share it, so raise the version when scope's Lease loses a member.
 */
export const SCOPE_SLOT = 'scope.v1';
