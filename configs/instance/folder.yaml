_target_: ipm.instances.Folder
path: ???
