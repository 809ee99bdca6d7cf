DATA:
  - type: tabulated n
   data: |
 0.5 1
