# convergence finds the experiments beside its own folder, in the build tree as when installed.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/zetaquad)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/experiments
     ${PROJECT_BINARY_DIR}/share/zetaquad/experiments SYMBOLIC)

install(DIRECTORY experiments examples DESTINATION share/zetaquad USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY doc/ DESTINATION share/doc/zetaquad)
foreach(section 1 5 7)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/man/ DESTINATION share/man/man${section}
          FILES_MATCHING PATTERN "*.${section}")
endforeach()
foreach(tool IN LISTS ZETAQUAD_TOOLS)
  install(FILES completions/zetaquad.bash DESTINATION share/bash-completion/completions RENAME ${tool})
endforeach()
